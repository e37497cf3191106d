#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/input/parameters.h>
#include <leapwave/mesh/cell.h>

namespace leapwave {

struct Material {
  /// c, and the weight w of 𝒜u = −w⁻¹ div(w c² ∇u).
  double speed = 1, weight = 1;

  /// κ
  double modulus() const { return weight * speed * speed; }
};

/// The material in each tree and the condition on each boundary face.
class Medium {
public:
  /// Throws an InputError for an unknown name and for a material without a value.
  Medium(const CoarseMesh &coarse, const Parameters &parameters);

  /// Throws an InputError if speed or density is not positive there.
  Material at(const Cell &cell, const Point &point) const;
  bool varies_in(const Cell &cell) const;
  bool may_jump_in(const Cell &cell) const;
  /// Null unless a gridded model gives the cell's speed.
  const Formula::GridLines *grid_lines(const Cell &cell) const;
  Sampling sampling() const { return rule; }

  /// Empty for a face inside the domain.
  std::optional<BoundaryKind> boundary(const Cell &cell, int face) const {
    if (!cell.touches_tree_face(face))
      return std::nullopt;
    const int label = coarse.boundaries.of_entity[2UL * coarse.dimension * cell.tree + face];
    return label < 0 ? std::nullopt : std::optional(boundary_kinds[label]);
  }

  bool has(BoundaryKind kind) const { return kinds_in_use[static_cast<int>(kind)]; }
  /// Whether the Dirichlet boundary has values other than zero.
  bool is_driven() const { return has_values; }

private:
  const CoarseMesh &coarse;
  Physics physics;
  Sampling rule;
  bool has_values;
  /// By label.
  std::vector<Formula> speeds, densities;
  std::vector<BoundaryKind> boundary_kinds;
  std::array<bool, 3> kinds_in_use{};
};

} // namespace leapwave
