#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/input/limits.h>
#include <leapwave/mesh/medium.h>

#include <algorithm>

namespace leapwave {
namespace {

double positive(const Formula &formula, const Point &point, int dimension) {
  const double value = formula(point);
  if (value <= 0)
    throw InputError(concat(formula.origin(), ": the value at ", to_text(point, dimension), " is ",
                            value, ". It must be positive in the whole domain."));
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

double Medium::loss_at(const Cell &cell, const Point &point) const {
  const Formula &formula = qualities[coarse.materials.of_entity[cell.tree]];
  const Point place = continued(cell, point);
  const double quality = formula(place);
  if (quality < limits::least_quality)
    throw InputError(concat(formula.origin(), ": Q at ", to_text(place, coarse.dimension), " is ",
                            quality, ". It must be at least ", limits::least_quality,
                            "; for no loss, give a large one such as 1e6."));
  return 1 / quality;
}

Material Medium::at(const Cell &cell, const Point &point) const {
  const int label = coarse.materials.of_entity[cell.tree];
  const Point place = continued(cell, point);
  double speed = positive(speeds[label], place, coarse.dimension);
  if (law)
    speed *= law->at(loss_at(cell, point)).speed_factor;
  const double density = positive(densities[label], place, coarse.dimension);
  return {speed, physics == Physics::shear ? density : 1 / (density * speed * speed)};
}

bool Medium::may_jump_in(const Cell &cell) const {
  const int label = coarse.materials.of_entity[cell.tree];
  return speeds[label].may_jump() || densities[label].may_jump() ||
         (law && qualities[label].may_jump());
}

const Formula::GridLines *Medium::grid_lines(const Cell &cell) const {
  const int label = coarse.materials.of_entity[cell.tree];
  for (const std::vector<Formula> *formulas : {&speeds, &densities, &qualities})
    if (!formulas->empty() && (*formulas)[label].grid_lines() != nullptr)
      return (*formulas)[label].grid_lines();
  return nullptr;
}

bool Medium::varies_in(const Cell &cell) const {
  const int label = coarse.materials.of_entity[cell.tree];
  return speeds[label].depends_on_space() || densities[label].depends_on_space() ||
         (law && qualities[label].depends_on_space());
}

} // namespace leapwave
