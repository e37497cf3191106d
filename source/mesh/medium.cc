#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/input/gridded_model.h>
#include <leapwave/input/limits.h>
#include <leapwave/mesh/medium.h>

#include <algorithm>

namespace leapwave {
namespace {

double positive(const Formula &formula, const Point &point, int dimension,
                bool is_shear_speed = false) {
  const double value = formula(point);
  if (value <= 0)
    throw InputError(concat(
        formula.origin(), ": the value at ", to_text(point, dimension), " is ", value, ". ",
        is_shear_speed && value == 0 ? no_fluids : "It must be positive in the whole domain."));
  return value;
}

/// For each tree, a bit for each side that it lies beyond.
std::vector<std::uint8_t> sides_of_trees(const CoarseMesh &coarse) {
  std::vector<std::uint8_t> sides(coarse.layer ? coarse.n_cells() : 0);
  const std::size_t n_corners = 1U << coarse.dimension;
  for (std::size_t tree = 0; tree < sides.size(); ++tree) {
    Point centre{};
    for (std::size_t corner = 0; corner < n_corners; ++corner)
      centre = moved(centre, 1. / static_cast<double>(n_corners),
                     coarse.vertices[coarse.cell_vertices[tree * n_corners + corner]]);
    for (int side = 0; side < 2 * coarse.dimension; ++side)
      sides[tree] |= (coarse.layer->depth(centre, side) > 0 ? 1 : 0) << side;
  }
  return sides;
}

} // namespace

Medium::Medium(const CoarseMesh &coarse, const Parameters &parameters)
    : coarse(coarse), physics(parameters.equation.physics), rule(parameters.equation.sampling),
      has_values(!parameters.boundary.dirichlet_value.is_zero()),
      has_slopes(!parameters.boundary.neumann_value.is_zero()),
      speeds(formulas_by_label(parameters.equation.wave_speed, coarse.materials, parameters,
                               "Equation/Wave speed by material")),
      densities(formulas_by_label(parameters.equation.density, coarse.materials, parameters,
                                  "Equation/Density by material")),
      conditions(conditions_by_label(coarse, parameters)), layer_sides(sides_of_trees(coarse)) {
  if (const std::optional<Property> &quality = parameters.equation.quality) {
    qualities =
        formulas_by_label(*quality, coarse.materials, parameters, "Equation/Quality by material");
    is_one_quality = quality->by_material.empty() && !quality->everywhere.depends_on_space();
    law.emplace(parameters.equation.reference_frequency);
  }
  if (is_solid())
    shear_speeds = formulas_by_label(*parameters.equation.shear_speed, coarse.materials, parameters,
                                     "Equation/Shear speed by material");
  if (const std::optional<Property> &quality = parameters.equation.shear_quality) {
    shear_qualities = formulas_by_label(*quality, coarse.materials, parameters,
                                        "Equation/Shear quality by material");
    is_one_quality = is_one_quality && quality->by_material.empty() &&
                     !quality->everywhere.depends_on_space() &&
                     quality->everywhere({}) == qualities[0]({});
  }
  bool has_own_dirichlet = false, has_open = false;
  for (const int label : coarse.boundaries.of_entity)
    if (label >= 0) {
      const BoundaryCondition &condition = conditions[label];
      kinds_in_use[static_cast<int>(condition.kind)] = true;
      has_open |= condition.is_open();
      has_own_dirichlet |= condition.kind == BoundaryKind::dirichlet &&
                           !(coarse.layer && label == coarse.layer->wall);
    }
  if (has_values && !has_own_dirichlet)
    parameters.refuse("Boundary/Dirichlet value",
                      "no boundary has a Dirichlet condition. List some under Dirichlet.");
  if (has_slopes && !has(BoundaryKind::neumann))
    parameters.refuse("Boundary/Neumann value",
                      "no boundary has a Neumann condition. List some under Neumann.");
  if (parameters.boundary.sponge_width > 0 && !has_open)
    parameters.refuse("Boundary/Sponge width",
                      "a sponge lines the absorbing boundaries, and there is none. Name "
                      "some in Boundary/Absorbing, or set Boundary/Default = absorbing.");
}

/// The layer continues what lies just inside its face.
Point Medium::continued(const Cell &cell, Point point) const {
  // Of the layer's width: beyond rounding, so that a jump on the face itself stays outside.
  constexpr double inset = 1e-8;
  const unsigned sides = sides_beyond(cell);
  for (int side = 0; sides >> side != 0; ++side)
    if ((sides >> side & 1) != 0) {
      const LayerShape &layer = *coarse.layer;
      const int d = side / 2;
      point[d] = side % 2 == 0 ? layer.inner.lower[d] + inset * layer.widths[side]
                               : layer.inner.upper[d] - inset * layer.widths[side];
    }
  return point;
}

double Medium::loss_at(const Cell &cell, const Point &point, Wave wave) const {
  const Formula &formula =
      (wave == Wave::main ? qualities : shear_qualities)[coarse.materials.of_entity[cell.tree]];
  const Point place = continued(cell, point);
  const double quality = formula(place);
  if (quality < limits::least_quality)
    throw InputError(concat(formula.origin(), ": Q at ", to_text(place, coarse.dimension), " is ",
                            quality, ". It must be at least ", limits::least_quality,
                            "; for no loss, give a large one such as 1e6."));
  return 1 / quality;
}

/// The bulk modulus, λ + 2μ/d, must be positive.
void Medium::check_definite(int label, const Point &place, double speed, double shear_speed,
                            bool is_unrelaxed) const {
  const double least_ratio = std::sqrt(2 - 2. / coarse.dimension);
  if (!(speed > least_ratio * shear_speed))
    throw InputError(
        concat(shear_speeds[label].origin(), ": the medium is not positive definite at ",
               to_text(place, coarse.dimension), ", where the ", is_unrelaxed ? "unrelaxed " : "",
               "Shear speed is ", shear_speed, " and the Wave speed ", speed,
               ". There it must be below ", speed / least_ratio,
               is_unrelaxed ? ". Lower it, or raise the Shear quality."
                            : ". Check that the two are not swapped."));
}

Material Medium::at(const Cell &cell, const Point &point) const {
  const int label = coarse.materials.of_entity[cell.tree];
  const Point place = continued(cell, point);
  double speed = positive(speeds[label], place, coarse.dimension), shear_speed = 0;
  if (is_solid()) {
    shear_speed = positive(shear_speeds[label], place, coarse.dimension, true);
    check_definite(label, place, speed, shear_speed, false);
  }
  if (law)
    speed *= law->at(loss_at(cell, point)).speed_factor;
  if (law && is_solid()) {
    shear_speed *= law->at(loss_at(cell, point, Wave::shear)).speed_factor;
    check_definite(label, place, speed, shear_speed, true);
  }
  const double density = positive(densities[label], place, coarse.dimension);
  return {speed, physics == Physics::acoustic ? 1 / (density * speed * speed) : density,
          shear_speed};
}

template <typename Condition>
bool Medium::any_formula(const Cell &cell, const Condition &condition) const {
  const int label = coarse.materials.of_entity[cell.tree];
  return std::ranges::any_of(
      std::array{&speeds, &shear_speeds, &densities, &qualities, &shear_qualities},
      [&](const std::vector<Formula> *formulas) {
        return !formulas->empty() && condition((*formulas)[label]);
      });
}

bool Medium::may_jump_in(const Cell &cell) const {
  return any_formula(cell, std::mem_fn(&Formula::may_jump));
}

const Formula::GridLines *Medium::grid_lines(const Cell &cell) const {
  const Formula::GridLines *lines = nullptr;
  any_formula(cell,
              [&](const Formula &formula) { return (lines = formula.grid_lines()) != nullptr; });
  return lines;
}

bool Medium::varies_in(const Cell &cell) const {
  return any_formula(cell, std::mem_fn(&Formula::depends_on_space));
}

} // namespace leapwave
