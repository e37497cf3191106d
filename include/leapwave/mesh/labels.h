#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/problem/settings.h>

/// These functions throw an InputError if the settings name an unknown part of the mesh.
namespace leapwave {

struct BoundaryCondition {
  BoundaryKind kind = BoundaryKind::dirichlet;
  /// A wall's impedance is relative to the medium's. An open boundary has none.
  std::optional<double> impedance{};

  /// Sponges and PMLs line the open boundaries.
  bool is_open() const { return kind == BoundaryKind::absorbing && !impedance; }
};

std::vector<BoundaryCondition>
conditions_by_label(const CoarseMesh &mesh, const BoundarySettings &given, const KeyOrigins &keys);

/// Also throws if a material has no value.
std::vector<Formula> formulas_by_label(const Property &property, const Labels &materials,
                                       const KeyOrigins &keys, const std::string &key);

/// Lists the names that cover a label, or all names for −1.
std::string list_names(const Labels &labels, int label = -1);

} // namespace leapwave
