#pragma once

#include <cstddef>
#include <cstdint>

/// The plain arrays that the SIMD loops read. docs/architecture.md explains the layout.
namespace leapwave::kernel {

using Index = std::uint32_t;

/// The Poisson solves and the companion work two degrees above the highest that a user can choose.
constexpr int max_degree = 8;
constexpr int max_points = max_degree + 1;
/// A patch has at most this many node intervals a direction, which keeps it in the cache.
constexpr int max_patch_intervals = 8;

/// Tables of the unit interval. Matrices have degree + 1 columns and are stored by rows.
struct Shape {
  using Row = double[max_points];
  using Matrix = double[max_points * max_points];

  /// On the Gauss–Lobatto nodes. `viscosity` has the Legendre polynomials as its eigenvectors, and
  /// at most 1 as its eigenvalue, against the weights.
  Row weights;
  Matrix viscosity, derivative, stiffness, to_half[2], to_gauss;
  /// On the Gauss points.
  Row gauss_weights, gauss_to_end[2];
  Matrix gauss_derivative, gauss_to_half[2];
};

/// The form of w c² |J| J⁻¹J⁻ᵀ on a cell: constant and diagonal, diagonal, or neither. In a solid
/// the first two also have the cell's directions along x, y and z.
enum class Metric : std::uint8_t { constant, diagonal, full };

/// The diagonal comes first, then the entries xy, xz and yz.
constexpr int n_metric_entries(Metric metric, int dimension) {
  return metric == Metric::full ? dimension * (dimension + 1) / 2 : dimension;
}

/// What a cell's stiffness takes: some entries once, and then some at each point. A solid has J⁻¹
/// by rows, or only its diagonal, and then λ |J| and μ |J|.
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

/// One patch in each SIMD lane. A patch is a cube of sibling cells with one constant metric, or a
/// single cell. All arrays of a batch have the lane as their fastest index.
struct Batch {
  Metric metric;
  /// Cells a direction: 1, 2, 4 or 8.
  std::uint8_t width;
  /// Whether w |J| differs from point to point. With any but the constant metric it does.
  bool has_varying_mass;
  /// So many points of the rim have their nodes side by side, lane by lane.
  std::uint16_t n_joint_points;
  /// The nodes inside the patches lie side by side from this slot on, and need no index.
  Index first_inner_slot;
  /// The slots of the batch's tier below this one need nothing more once the batch is done.
  Index finished_slots;
  /// Where the batch starts in arrays that have one entry a cell.
  Index first_cell;
  std::size_t first_rim_index, first_coefficient;
};

struct Batches {
  const Shape *shape;
  const Batch *batches;
  /// For each point on a batch's surface, its number in the patch. There follows the first lane's
  /// slot for the joint points, which come first, and each lane's for the others.
  const Index *rim;
  /// The metric: once for a constant one, else at each node with its quadrature weight.
  const double *coefficients;
};

/// Work on the sums that a sweep has finished, done on each run of slots while it is in the cache.
struct Finisher {
  void (*work)(const void *context, Index begin, Index end);
  const void *context;
  /// A vector that the work reads, for the sweep to fetch along with its own.
  const double *also_read;
  /// The first slot that has not been handed over.
  Index next_slot;
};

/// A face or edge of a fine cell that lies in a coarser cell's. Its nodes have slots of their own,
/// side by side, which are interpolated from the coarse side's nodes, the masters.
struct HangingPart {
  Index first_master, first_slot;
  /// 1 for an edge, 2 for a face in 3D.
  std::uint8_t dimension;
  /// Bit d tells which half it covers in its direction d.
  std::uint8_t halves;
};

/// Integrals by Gauss quadrature over the batches [first, last). For each batch the coefficients
/// hold the metric, once or at each Gauss point, and then w |J|, once or at each Gauss point of
/// each cell. None has quadrature weights.
struct GaussBatches {
  Batches cells;
  std::size_t first, last;
  const double *coefficients;
  const std::size_t *first_coefficient;
  /// 1 for each cell that counts and 0 for the others; null if all count.
  const double *counted;
};

struct Products {
  double xx = 0, xy = 0, yy = 0;
};

/// first + factor · second, which a loop forms as it reads. `second` may be null.
struct Sum {
  const double *first, *second;
  double factor;
};

/// The cell loop of the residual estimator for a pair (X, W).
struct ResidualLoop {
  Sum x, w;
  /// For each batch in turn and each direction, the weight of the faces inside its patches. With
  /// varying mass each cell has its own, for its lower faces.
  const double *inner_face_weights;
  /// Written for each cell: ‖W + div(c²∇X)‖², and its half of the weighted jumps inside its patch.
  double *cell_terms, *face_terms;
  /// Written for each batch in turn: the outward flux at the Gauss points of each cell face on the
  /// patches' surface, by side of the patch and then by place within that side.
  double *fluxes;
  /// From one component's fluxes to the next one's.
  std::size_t flux_stride = 0;
  /// Added to, for the cells that count.
  double x_squared = 0, x_energy_squared = 0, w_squared = 0;
};

/// Two cell faces that meet, or one on a Neumann boundary.
struct FacePair {
  static constexpr Index none = ~Index{0};
  static constexpr std::uint8_t whole = 0xff;

  /// Where each side's fluxes start. The first side is never the coarser one.
  Index flux[2];
  /// `none` for a side on another rank.
  Index cell[2];
  /// Takes the first side's points to the second's: bit 2 swaps the two directions, and then
  /// bits 0 and 1 reverse them.
  std::uint8_t orientation;
  /// Which part of the second side's face the first covers, as in HangingPart.
  std::uint8_t halves;
};

constexpr int n_relaxations = 5;

/// Each memory m solves y′ + r y = x by the trapezoid rule: y = (m + h x)/(1 + r h), and then m
/// becomes 2 y − m.
struct Relaxation {
  /// h
  double half_step;
  /// The layer's α.
  double shift;
  /// Attenuation takes Σ share · gain · y from x.
  double rates[n_relaxations], gains[n_relaxations];
  /// Otherwise the memory is only read.
  bool advances;
  /// In a solid, α is at least this share of d.
  double shift_per_rate = 0;
};

/// One cell in each lane whose gradient has a memory.
struct MemoryBatch {
  Metric metric;
  /// How many directions the layer stretches, in the lane with the most.
  std::uint8_t n_stretches;
  /// In a solid: a bit for each of x, y and z that it stretches in some lane.
  std::uint8_t axes;
  /// 0 without attenuation, 1 if each cell has one Q, and else its number of nodes.
  Index n_shares;
  std::size_t first_slot, first_coefficient, first_value;
};

/// All arrays have the lane as their fastest index.
struct MemoryBatches {
  const Shape *shape;
  const MemoryBatch *batches;
  const Index *slots;
  /// For each stretch, 1 for the cell's direction that it stretches and 0 for the others. Then the
  /// shares, a constant metric, and for each node any other metric and each stretch's d.
  /// A solid has the shares of P and then of S, and for each node J⁻¹, λ, μ, the quadrature weight
  /// times |J|, and in a layer each axis's d. A constant J⁻¹, λ, μ and |J| come once.
  const double *coefficients;
  /// For each node, each stretch and then each relaxation, the memory of each derivative. In a
  /// solid a stretch has a matrix, of the gradient along it and the stress across, and a relaxation
  /// has a strain.
  double *values;
};

/// One cell in each lane whose higher Legendre modes are damped. The lane is the fastest index.
struct ViscousBatches {
  const Shape *shape;
  /// Those of each batch's nodes.
  const Index *slots;
  /// For each batch, the rate and then the least w |J|.
  const double *coefficients;
  /// No rate counts as higher.
  double highest_rate;
};

/// Attenuation's memory of a run of slots.
struct NodeLosses {
  double *values[n_relaxations];
  /// At each slot; null if the gains include them.
  const float *shares[n_relaxations];
};

} // namespace leapwave::kernel
