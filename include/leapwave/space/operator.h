#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// The wave equation's lumped mass M, its stiffness K and A = M⁻¹K over a space. Whatever
/// takes a whole vector is collective.
class Operator {
public:
  explicit Operator(std::shared_ptr<const Space> space);
  Operator(std::shared_ptr<const Mesh> mesh, const Medium &medium, int degree)
      : Operator(std::make_shared<Space>(std::move(mesh), medium, degree)) {}

  /// Collective. 2/√λ for each cell, with λ the largest eigenvalue of the cell's own M⁻¹K. These
  /// decide the time levels, and so come before the layout.
  static std::vector<double> step_limits(const Skeleton &skeleton);

  const Space &space() const { return *functions; }
  const std::shared_ptr<const Space> &shared_space() const { return functions; }

  /// Zero on Dirichlet nodes, hanging slots and padding.
  const Vector &inverse_mass() const { return inverse_masses; }
  /// The share of this rank's cells in each slot's mass, before hanging slots pass theirs on.
  /// Steps need only its entries from the unfused tier up, so the rest is put together anew.
  Vector cell_mass() const;
  const Vector &unfused_mass() const { return unfused_masses; }

  /// target += K source, as Space::sweep() does it. The source must conform from `tier` up.
  void add_stiffness(const double *source, double *target, int tier = 0,
                     const Space::Finish &finish = {}, const Extent *extent = nullptr) const;
  /// K x
  void stiffness(const Vector &x, Vector &result) const;
  /// A x
  Vector apply(const Vector &x, const Extent *extent = nullptr) const;
  /// Makes a function of a load: M⁻¹ load.
  void divide_by_mass(Vector &load) const;

  /// Local. Visits each cell with the metric at its nodes, quadrature weights included. In a solid
  /// it is that of the block which takes a component to itself.
  void
  for_each_metric(const std::function<void(std::size_t cell, std::span<const Coefficients>)> &visit,
                  int component = 0) const;
  /// Likewise all of a solid but its density.
  void for_each_solid(
      const std::function<void(std::size_t cell, std::span<const SolidPoint>)> &visit) const;

private:
  /// Returns the cell mass.
  Vector sample_coefficients();

  std::shared_ptr<const Space> functions;
  kernel::OperatorLoops loops;
  Vector coefficients, inverse_masses, unfused_masses, dirichlet_masses;
};

/// Integrals of functions by the rule on the nodes. All calls are collective.
class NodalRule {
public:
  explicit NodalRule(const Operator &op) : weights(op.cell_mass()) {}

  double norm(const Vector &x) const;

  const Vector weights;
};

} // namespace leapwave
