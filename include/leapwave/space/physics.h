#pragma once

#include <leapwave/space/active_ranges.h>
#include <leapwave/space/coefficients.h>

namespace leapwave {

class CellMemory;
class PmlProfile;
class Operator;

/// A tensor has a row for each component of u, and a column for each direction.
using Tensor = std::array<Point, 3>;

/// This takes derivatives along a cell's directions to those along x, y and z, given J⁻¹.
inline Tensor to_gradient(const Tensor &slopes, const Tensor &inverse, int dimension) {
  Tensor gradient{};
  for (int c = 0; c < dimension; ++c)
    for (int d = 0; d < dimension; ++d)
      gradient[c] = moved(gradient[c], slopes[c][d], inverse[d]);
  return gradient;
}

/// This evaluates the material law at the points of one rule, in one cell at a time, as FEValues
/// does. Slopes and fluxes are along the directions of the unit cube.
class CellLaw {
public:
  virtual ~CellLaw() = default;

  /// `cell` may also be a part of the cell that `medium` describes.
  virtual void reinit(const Cell &cell, const CellMedium &medium) = 0;
  /// A cell with a constant metric needs only its first point. Its mass may be only a mean.
  virtual void reinit_constant(const Cell &cell, const CellMedium &medium) = 0;

  /// This writes one lane of the kernel's coefficients. `weights` may be empty to leave them out.
  virtual void store(kernel::Metric metric, std::span<const double> weights, std::size_t lanes,
                     double *entries) const = 0;
  /// This undoes store(). The fluxes then include the rule's weights, and the masses are unknown.
  virtual void load(kernel::Metric metric, std::size_t lanes, const double *entries) = 0;

  /// The mass is w |J|.
  virtual double mass(std::size_t point) const = 0;
  /// The product of the flux with the slopes is the density of the energy.
  virtual Tensor flux(std::size_t point, const Tensor &slopes) const = 0;
  /// The block of K that takes a component to itself has this metric.
  virtual std::array<double, 6> metric(std::size_t point, int component) const = 0;

  /// An absorbing face across a direction has this impedance matrix, times its area element.
  virtual Tensor impedance(std::size_t point, int direction) const = 0;
  /// A Neumann value on such a face becomes a load by this factor.
  virtual double neumann_factor(std::size_t point, int direction,
                                const Jacobian &jacobian) const = 0;

  /// After reinit_constant(), this is λ_K over that of the unit interval, if the cell's K
  /// separates.
  virtual std::optional<double> separable_eigenvalue() const { return std::nullopt; }
};

/// Some materials need extra damping in a PML, or else waves grow there.
class PmlStabilization {
public:
  virtual ~PmlStabilization() = default;

  /// This collective call damps the acceleration g on the unfused slots. `scratch` is the caller's.
  virtual void damp(const double *velocity, double time_step, const ActiveRanges &active, double *g,
                    std::array<Vector, 2> &scratch) const = 0;
};

/// A physics is all that differs between wave equations. The folder `physics` has one for each
/// equation, and no other code asks which it has.
class Physics : public MaterialLaw {
public:
  virtual const kernel::LawLoops &loops() const = 0;
  virtual kernel::EntryCounts entry_counts(kernel::Metric metric, int dimension) const = 0;
  /// A cell that fails this takes the kernel's full metric.
  virtual bool has_diagonal_metric(const Geometry &geometry, const Cell &cell) const = 0;

  /// The sampler gives the rule, and must outlive the result.
  virtual std::unique_ptr<CellLaw> cell_law(CellSampler &sampler) const = 0;
  /// Both are collective. The second is null if the PML is stable by itself.
  virtual std::unique_ptr<CellMemory> cell_memory(const Operator &op,
                                                  const PmlProfile &profile) const = 0;
  virtual std::unique_ptr<PmlStabilization> pml_stabilization(const Operator &op,
                                                              const PmlProfile &profile) const = 0;

  /// A source loads a unit volume by this factor, where the medium has the weight w.
  virtual double source_density(double weight) const = 0;

  /// The residual estimator exceeds the reconstruction by these ratios, in the energy norm and in
  /// L², at the degrees 1 to 6. scripts/calibrate prints them.
  using ResidualRatios = std::array<std::array<double, 6>, 2>;
  virtual const ResidualRatios &residual_ratios(int dimension) const = 0;

  /// This returns a warning if attenuation adds energy at a point, and else nothing.
  virtual std::string warning_of_gain(const Medium &medium, const Cell &cell, const Point &point,
                                      int dimension) const = 0;
};

/// A mesh knows only the material law of the physics that a Setup gives it.
inline const Physics &physics_of(const Medium &medium) {
  return static_cast<const Physics &>(medium.law());
}

} // namespace leapwave
