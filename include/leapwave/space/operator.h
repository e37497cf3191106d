#pragma once

#include <leapwave/space/lumping.h>
#include <leapwave/space/wave_operator.h>

namespace leapwave {

/// Holds the lumped mass M, the stiffness K and A = M⁻¹K. Calls on whole vectors are collective.
class Operator : public WaveOperator<double> {
public:
  explicit Operator(const std::shared_ptr<const Space> &space);
  Operator(std::shared_ptr<const Mesh> mesh, const Medium &medium, int degree)
      : Operator(std::make_shared<Space>(std::move(mesh), medium, degree)) {}

  /// Collective. Returns each cell's 2/√λ, with λ the largest eigenvalue of its own M⁻¹K.
  static std::vector<double> step_limits(const NumberedMesh &numbered);

  /// Returns this rank's share of each slot's mass, before hanging slots pass theirs on. Steps need
  /// only the unfused entries, so the rest is rebuilt.
  Vector cell_mass() const;
  const Vector &unfused_mass() const { return unfused_masses; }

  void stiffness(const Vector &x, Vector &result) const;
  /// Returns A x.
  Vector apply(const Vector &x, const ActiveRanges *active = nullptr) const;
  void divide_by_mass(Vector &load) const;
  /// Makes a load of cell values that are spread like the mass, as M itself is made.
  void lump(Vector &values) const { lumping.assemble(space(), values); }

  /// This local call visits each cell with the law at its nodes, as CellLaw::load() gives it.
  void for_each_cell(const std::function<void(std::size_t cell, const CellLaw &)> &visit) const;

private:
  /// Returns the cell mass.
  Vector sample_coefficients();

  Vector unfused_masses, dirichlet_masses;
  Lumping lumping;
};

/// Integrates by the rule on the nodes. All calls are collective.
class NodalRule {
public:
  explicit NodalRule(const Operator &op) : weights(op.cell_mass()) {}

  double norm(const Vector &x) const;

  const Vector weights;
};

} // namespace leapwave
