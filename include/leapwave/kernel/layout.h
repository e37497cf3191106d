#pragma once

#include <cstddef>
#include <cstdint>

/// The SIMD loops read these plain arrays. docs/architecture.md explains the layout.
namespace leapwave::kernel {

using Index = std::uint32_t;

/// The Poisson solves and the companion work two degrees above the highest that a user can choose.
constexpr int max_degree = 8;
constexpr int max_points = max_degree + 1;
/// A patch has at most this many node intervals a direction, which keeps it in the cache.
constexpr int max_patch_intervals = 8;

/// The tables hold for the unit interval. Matrices have degree + 1 columns, stored by rows.
template <typename Number>
struct BasicShape {
  using Row = Number[max_points];
  using Matrix = Number[max_points * max_points];

  /// These belong to the Gauss–Lobatto nodes. Against the weights, `viscosity` has the Legendre
  /// polynomials as eigenvectors and no eigenvalue above 1.
  Row weights;
  Matrix viscosity, derivative, stiffness, to_half[2], to_gauss;
  /// These belong to the Gauss points.
  Row gauss_weights, gauss_to_end[2];
  Matrix gauss_derivative, gauss_to_half[2];
};
using Shape = BasicShape<double>;

/// The metric w c² |J| J⁻¹J⁻ᵀ of a cell is constant and diagonal, diagonal, or neither. In a solid
/// the first two also need the cell's directions along x, y and z.
enum class Metric : std::uint8_t { constant, diagonal, full };

/// The diagonal comes first, then the entries xy, xz and yz.
constexpr int n_metric_entries(Metric metric, int dimension) {
  return metric == Metric::full ? dimension * (dimension + 1) / 2 : dimension;
}

/// A cell's stiffness takes some entries once, and then some at each point. A solid has J⁻¹ by
/// rows, or only its diagonal, and then λ |J| and μ |J|.
struct EntryCounts {
  int once, each;

  constexpr int total(int n_points) const { return once + n_points * each; }
};
constexpr EntryCounts entry_counts(Metric metric, int dimension, int n_components) {
  const int n_moduli = n_components > 1 ? 2 : 0;
  if (metric == Metric::constant)
    return {dimension + n_moduli, 0};
  if (n_components == 1)
    return {0, n_metric_entries(metric, dimension)};
  return metric == Metric::diagonal ? EntryCounts{dimension, n_moduli}
                                    : EntryCounts{0, dimension * dimension + n_moduli};
}

/// A vector holds one component of as many nodes as there are lanes, and then the next component of
/// the same nodes. Lists name a node by its first component's slot. This is the slot of the node
/// that lies so many further on.
constexpr Index slot_after(Index slot, Index n_nodes, Index lanes, Index n_components) {
  return n_components == 1
             ? slot + n_nodes
             : slot + n_nodes + (slot % lanes + n_nodes) / lanes * lanes * (n_components - 1);
}

/// A batch has one patch in each SIMD lane. A patch is a cube of sibling cells with one constant
/// metric, or a single cell. The lane is the fastest index of all arrays.
struct Batch {
  Metric metric;
  /// A patch has 1, 2, 4 or 8 cells a direction.
  std::uint8_t width;
  /// Tells whether w |J| varies in a cell, as it does with any metric but the constant one.
  bool has_varying_mass;
  /// So many points of the rim have their nodes side by side, lane by lane.
  std::uint16_t n_joint_points;
  /// The nodes inside the patches lie side by side from this slot on, and need no index.
  Index first_inner_slot;
  /// The slots of the batch's tier below this one need nothing more once the batch is done.
  Index finished_slots;
  /// The batch starts here in arrays that have one entry a cell.
  Index first_cell;
  std::size_t first_rim_index, first_coefficient;
};

template <typename Number>
struct BasicBatches {
  const BasicShape<Number> *shape;
  const Batch *batches;
  /// Each point on a batch's surface lists its number in the patch, and then its slots. The joint
  /// points come first and list only the first lane's slot.
  const Index *rim;
  /// A constant metric is stored once, any other at each node with its quadrature weight.
  const Number *coefficients;
};
using Batches = BasicBatches<double>;

/// A finisher works on each run of sums that a sweep has completed, while it is in the cache.
struct Finisher {
  void (*work)(const void *context, Index begin, Index end);
  const void *context;
  /// The work reads this vector, so the sweep prefetches it too.
  const void *also_read;
  /// The slots from this one on have not been handed over.
  Index next_slot;
};

/// A hanging part is a fine cell's face or edge inside a coarser cell's. Its nodes have slots of
/// their own, side by side, interpolated from the coarse side's nodes, the masters.
struct HangingPart {
  Index first_master, first_slot;
  /// An edge has 1, and a face in 3D has 2.
  std::uint8_t dimension;
  /// Bit d tells which half it covers in its direction d.
  std::uint8_t halves;
};

/// Gauss quadrature runs over the batches [first, last). For each batch the coefficients hold the
/// metric, once or at each Gauss point, and then w |J|, once or at each Gauss point of each cell.
/// None has quadrature weights.
struct GaussBatches {
  Batches cells;
  std::size_t first, last;
  const double *coefficients;
  const std::size_t *first_coefficient;
  /// A cell has 1 if it counts, else 0. Null counts all.
  const double *counted;
};

struct Products {
  double xx = 0, xy = 0, yy = 0;
};

/// A loop forms first + factor · second as it reads. `second` may be null.
struct Sum {
  const double *first, *second;
  double factor;
};

/// The residual estimator's cell loop takes these for a pair (X, W).
struct ResidualLoop {
  Sum x, w;
  /// Each batch in turn has a weight a direction for the faces inside its patches. With varying
  /// mass each cell has its own, for its lower faces.
  const double *inner_face_weights;
  /// Each cell gets ‖W + div(c²∇X)‖², and its half of the weighted jumps inside its patch.
  double *cell_terms, *face_terms;
  /// Each batch in turn writes the outward flux at the Gauss points of its patches' surface, by
  /// side of the patch and then by place within that side.
  double *fluxes;
  /// The components' fluxes lie so far apart.
  std::size_t flux_stride = 0;
  /// The cells that count add to these.
  double x_squared = 0, x_energy_squared = 0, w_squared = 0;
};

/// A pair is two cell faces that meet, or one on a Neumann boundary.
struct FacePair {
  static constexpr Index none = ~Index{0};
  static constexpr std::uint8_t whole = 0xff;

  /// Each side's fluxes start here. The first side is never the coarser one.
  Index flux[2];
  /// A side on another rank has `none`.
  Index cell[2];
  /// Takes the first side's points to the second's: bit 2 swaps the two directions, and then
  /// bits 0 and 1 reverse them.
  std::uint8_t orientation;
  /// The first side covers this part of the second's face, as in HangingPart.
  std::uint8_t halves;
};

constexpr int n_relaxations = 5;

/// Each memory variable m solves y′ + r y = x by the trapezoid rule: y = (m + h x)/(1 + r h), and
/// then m becomes 2 y − m.
struct Relaxation {
  /// h is Δt/2.
  double half_step;
  /// The PML shifts by α.
  double shift;
  /// Attenuation takes Σ share · gain · y from x.
  double rates[n_relaxations], gains[n_relaxations];
  /// If false, the variables are only read.
  bool advances;
  /// In a solid, α is at least this share of d.
  double shift_per_rate = 0;
};

/// Each lane holds one cell whose gradient has memory variables.
struct MemoryBatch {
  Metric metric;
  /// The PML stretches at most so many directions in a lane.
  std::uint8_t n_stretches;
  /// In a solid, a bit marks each of x, y and z that some lane stretches.
  std::uint8_t axes;
  /// The count is 0 without attenuation, 1 for one Q a cell, else that of the nodes.
  Index n_shares;
  std::size_t first_slot, first_coefficient, first_value;
};

/// All arrays have the lane as their fastest index.
struct MemoryBatches {
  const Shape *shape;
  const MemoryBatch *batches;
  const Index *slots;
  /// Each stretch has 1 for the cell's direction that it stretches and 0 for the others. There
  /// follow the shares, a constant metric, and at each node any other metric and each stretch's d.
  /// A solid has the shares of P and then of S, and at each node J⁻¹, λ, μ, the quadrature weight
  /// times |J|, and in a PML each axis's d. A constant J⁻¹, λ, μ and |J| come once.
  const double *coefficients;
  /// At each node, each stretch and then each relaxation has a variable for each derivative. In a
  /// solid a stretch has a matrix, of the gradient along it and the stress across, and a relaxation
  /// has a strain.
  double *values;
};

/// Each lane holds one cell whose higher Legendre modes are damped. The lane runs fastest.
struct ViscousBatches {
  const Shape *shape;
  /// Each batch lists its nodes' slots.
  const Index *slots;
  /// Each batch has the rate and then the least w |J|.
  const double *coefficients;
  /// No rate counts as higher.
  double highest_rate;
};

/// Attenuation keeps these memory variables on the slots.
struct NodeLosses {
  double *values[n_relaxations];
  /// Each slot has shares. They are null if the gains include them.
  const float *shares[n_relaxations];
};

} // namespace leapwave::kernel
