#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/input/parameters.h>

/// What the parameters give to the mesh's named parts. Each throws an InputError for an unknown
/// name.
namespace leapwave {

struct BoundaryCondition {
  BoundaryKind kind = BoundaryKind::dirichlet;
  /// Of an absorbing wall, over the medium's own; empty for an open boundary.
  std::optional<double> impedance{};

  /// Sponges and matched layers line these.
  bool is_open() const { return kind == BoundaryKind::absorbing && !impedance; }
};

std::vector<BoundaryCondition> conditions_by_label(const CoarseMesh &mesh,
                                                   const Parameters &parameters);

/// Also throws if a material has no value.
std::vector<Formula> formulas_by_label(const Property &property, const Labels &materials,
                                       const Parameters &parameters, const std::string &key);

/// The names that cover a label, or all names for −1.
std::string list_names(const Labels &labels, int label = -1);

} // namespace leapwave
