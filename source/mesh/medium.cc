#include <leapwave/base/format.h>
#include <leapwave/mesh/medium.h>
#include <leapwave/problem/limits.h>

namespace leapwave {
namespace {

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

Medium::Medium(const MaterialLaw &law, const CoarseMesh &coarse, const MediumSettings &given,
               const BoundarySettings &boundary, const KeyOrigins &keys)
    : coarse(coarse), material_law(law), rule(given.sampling),
      has_values(!boundary.dirichlet_value.is_zero()),
      has_slopes(!boundary.neumann_value.is_zero()),
      conditions(conditions_by_label(coarse, boundary, keys)), layer_sides(sides_of_trees(coarse)) {
  const auto read = [&](const Property &property, const std::string &name, const auto &place_in) {
    const std::vector<Formula> by_label =
        formulas_by_label(property, coarse.materials, keys, "Equation/" + name + " by material");
    formulas.resize(by_label.size(),
                    {.speeds{}, .qualities{}, .density{}, .dimension = coarse.dimension});
    for (std::size_t label = 0; label < formulas.size(); ++label)
      place_in(formulas[label]) = by_label[label];
  };
  read(given.density, "Density", std::mem_fn(&MaterialFormulas::density));
  is_one_quality = given.quality.has_value();
  for (const Wave wave : waves()) {
    const bool is_main = wave == Wave::main;
    const auto i = static_cast<int>(wave);
    read(is_main ? given.wave_speed : *given.shear_speed, is_main ? "Wave speed" : "Shear speed",
         [&](MaterialFormulas &own) -> Formula & { return own.speeds[i]; });
    if (!given.quality)
      continue;
    const Property &quality = is_main ? *given.quality : *given.shear_quality;
    read(quality, is_main ? "Quality" : "Shear quality",
         [&](MaterialFormulas &own) -> Formula & { return own.qualities[i]; });
    is_one_quality = is_one_quality && quality.by_material.empty() &&
                     !quality.everywhere.depends_on_space() &&
                     quality.everywhere({}) == given.quality->everywhere({});
  }
  if (given.quality)
    relaxation.emplace(given.reference_frequency);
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
    keys.refuse("Boundary/Dirichlet value",
                "no boundary has a Dirichlet condition. List some under Dirichlet.");
  if (has_slopes && !has(BoundaryKind::neumann))
    keys.refuse("Boundary/Neumann value",
                "no boundary has a Neumann condition. List some under Neumann.");
  if (boundary.sponge_width > 0 && !has_open)
    keys.refuse("Boundary/Sponge width",
                "a sponge lines the absorbing boundaries, and there is none. Name "
                "some in Boundary/Absorbing, or set Boundary/Default = absorbing.");
}

/// The PML continues what lies just inside its face.
Point Medium::continued(const Cell &cell, Point point) const {
  // This share of the PML's width exceeds rounding, so a jump on the face stays outside.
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

double MaterialFormulas::positive(const Formula &formula, const Point &point) const {
  const double value = formula(point);
  if (value <= 0)
    throw InputError(concat(formula.origin(), ": the value at ", to_text(point, dimension), " is ",
                            value, ". It must be positive in the whole domain."));
  return value;
}

double MaterialFormulas::loss(Wave wave, const Point &point) const {
  const Formula &formula = qualities[static_cast<int>(wave)];
  const double quality = formula(point);
  if (quality < limits::least_quality)
    throw InputError(concat(formula.origin(), ": Q at ", to_text(point, dimension), " is ", quality,
                            ". It must be at least ", limits::least_quality,
                            "; for no loss, give a large one such as 1e6."));
  return 1 / quality;
}

double Medium::loss_at(const Cell &cell, const Point &point, Wave wave) const {
  return formulas[coarse.materials.of_entity[cell.tree]].loss(wave, continued(cell, point));
}

Material Medium::at(const Cell &cell, const Point &point) const {
  return material_law.material(formulas[coarse.materials.of_entity[cell.tree]],
                               continued(cell, point), attenuation());
}

template <typename Condition>
bool Medium::any_formula(const Cell &cell, const Condition &condition) const {
  const MaterialFormulas &own = formulas[coarse.materials.of_entity[cell.tree]];
  return std::ranges::any_of(own.speeds, condition) || condition(own.density) ||
         std::ranges::any_of(own.qualities, condition);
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
