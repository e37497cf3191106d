#pragma once

#include <leapwave/mesh/cell.h>
#include <leapwave/mesh/labels.h>
#include <leapwave/mesh/material_law.h>

namespace leapwave {

/// Holds each tree's material and each boundary face's condition.
class Medium {
public:
  /// Throws an InputError for an unknown name and for a material without a value.
  Medium(const MaterialLaw &law, const CoarseMesh &coarse, const MediumSettings &given,
         const BoundarySettings &boundary, const KeyOrigins &keys);

  const MaterialLaw &law() const { return material_law; }
  int n_components() const { return material_law.n_components(coarse.dimension); }
  std::span<const Wave> waves() const { return material_law.waves(); }

  /// An unphysical material throws an InputError. Under attenuation this is the unrelaxed one.
  Material at(const Cell &cell, const Point &point) const;
  bool varies_in(const Cell &cell) const;
  bool may_jump_in(const Cell &cell) const;
  /// Returns null unless a gridded model gives the cell's speed.
  const Formula::GridLines *grid_lines(const Cell &cell) const;
  Sampling sampling() const { return rule; }

  const Attenuation *attenuation() const { return relaxation ? &*relaxation : nullptr; }
  /// Returns 1/Q.
  double loss_at(const Cell &cell, const Point &point, Wave wave = Wave::main) const;
  /// Tells whether all places and waves share one Q.
  bool has_one_quality() const { return is_one_quality; }
  /// If the lossy modulus multiplies A U from outside, its memory variables lie on the nodes.
  bool loses_at_nodes() const {
    return relaxation && (material_law.has_modulus_outside() || is_one_quality);
  }

  const LayerShape *layer() const { return coarse.layer ? &*coarse.layer : nullptr; }
  /// Returns a bit for each side of the user's mesh that a PML cell lies beyond.
  unsigned sides_beyond(const Cell &cell) const {
    return layer_sides.empty() ? 0 : layer_sides[cell.tree];
  }
  bool is_in_layer(const Cell &cell) const { return sides_beyond(cell) != 0; }

  /// An interior face has no condition.
  const BoundaryCondition *condition(const Cell &cell, int face) const {
    if (!cell.touches_tree_face(face))
      return nullptr;
    const int label = coarse.boundaries.of_entity[2UL * coarse.dimension * cell.tree + face];
    return label < 0 ? nullptr : &conditions[label];
  }
  std::optional<BoundaryKind> boundary(const Cell &cell, int face) const {
    const BoundaryCondition *found = condition(cell, face);
    return found != nullptr ? std::optional(found->kind) : std::nullopt;
  }

  bool has(BoundaryKind kind) const { return kinds_in_use[static_cast<int>(kind)]; }
  /// Values of zero do not count.
  bool has_dirichlet_values() const { return has_values; }
  bool has_neumann_values() const { return has_slopes; }

private:
  Point continued(const Cell &cell, Point point) const;

  template <typename Condition>
  bool any_formula(const Cell &cell, const Condition &condition) const;

  const CoarseMesh &coarse;
  const MaterialLaw &material_law;
  Sampling rule;
  bool has_values, has_slopes, is_one_quality = false;
  std::vector<MaterialFormulas> formulas;
  std::vector<BoundaryCondition> conditions;
  std::vector<std::uint8_t> layer_sides;
  std::optional<Attenuation> relaxation;
  std::array<bool, 3> kinds_in_use{};
};

} // namespace leapwave
