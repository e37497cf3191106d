#pragma once

#include <leapwave/mesh/attenuation.h>
#include <leapwave/mesh/cell.h>
#include <leapwave/mesh/labels.h>

#include <span>

namespace leapwave {

struct Material {
  /// c, and the weight w of 𝒜u = −w⁻¹ div(w c² ∇u).
  double speed = 1, weight = 1;
  /// v_s in a solid, whose c is v_p and whose w is ρ; else 0.
  double shear_speed = 0;

  /// κ, or λ + 2μ
  double modulus() const { return weight * speed * speed; }
  /// μ
  double shear_modulus() const { return weight * shear_speed * shear_speed; }
  /// Of the shortest waves.
  double least_speed() const { return shear_speed > 0 ? shear_speed : speed; }
};

/// The wave of the speed c, or a solid's S wave.
enum class Wave { main, shear };

/// The material in each tree and the condition on each boundary face.
class Medium {
public:
  /// Throws an InputError for an unknown name and for a material without a value.
  Medium(const CoarseMesh &coarse, const Parameters &parameters);

  /// Of u.
  int n_components() const { return physics == Physics::elastic ? coarse.dimension : 1; }
  bool is_solid() const { return physics == Physics::elastic; }
  std::span<const Wave> waves() const {
    static constexpr std::array both{Wave::main, Wave::shear};
    return std::span(both).first(is_solid() ? 2 : 1);
  }

  /// Throws an InputError if speed or density is not positive there, or a solid not positive
  /// definite. Under attenuation it is the unrelaxed material.
  Material at(const Cell &cell, const Point &point) const;
  bool varies_in(const Cell &cell) const;
  bool may_jump_in(const Cell &cell) const;
  /// Null unless a gridded model gives the cell's speed.
  const Formula::GridLines *grid_lines(const Cell &cell) const;
  Sampling sampling() const { return rule; }

  /// Null without attenuation.
  const Attenuation *attenuation() const { return law ? &*law : nullptr; }
  /// 1/Q
  double loss_at(const Cell &cell, const Point &point, Wave wave = Wave::main) const;
  /// Everywhere, and for both waves.
  bool has_one_quality() const { return is_one_quality; }
  /// Whether the lossy modulus multiplies A U from outside, so that its memory can lie on the
  /// nodes.
  bool loses_at_nodes() const { return law && (physics == Physics::acoustic || is_one_quality); }

  /// Null without a matched layer.
  const LayerShape *layer() const { return coarse.layer ? &*coarse.layer : nullptr; }
  /// A bit for each side of the user's mesh that a cell of the layer lies beyond; else 0.
  unsigned sides_beyond(const Cell &cell) const {
    return layer_sides.empty() ? 0 : layer_sides[cell.tree];
  }
  bool is_in_layer(const Cell &cell) const { return sides_beyond(cell) != 0; }

  /// Null, or empty, for a face inside the domain.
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
  /// Whether the Dirichlet boundary has values other than zero.
  bool is_driven() const { return has_values; }
  /// Likewise the Neumann boundary.
  bool is_pushed() const { return has_slopes; }

private:
  Point continued(const Cell &cell, Point point) const;
  void check_definite(int label, const Point &place, double speed, double shear_speed,
                      bool is_unrelaxed) const;
  template <typename Condition>
  bool any_formula(const Cell &cell, const Condition &condition) const;

  const CoarseMesh &coarse;
  Physics physics;
  Sampling rule;
  bool has_values, has_slopes, is_one_quality = false;
  /// By label.
  std::vector<Formula> speeds, densities, qualities, shear_speeds, shear_qualities;
  std::vector<BoundaryCondition> conditions;
  /// By tree; empty without a layer.
  std::vector<std::uint8_t> layer_sides;
  std::optional<Attenuation> law;
  std::array<bool, 3> kinds_in_use{};
};

} // namespace leapwave
