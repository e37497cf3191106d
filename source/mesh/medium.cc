#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/input/names.h>
#include <leapwave/mesh/medium.h>

#include <algorithm>

namespace leapwave {
namespace {

std::size_t n_labels(const Labels &labels) {
  int largest = *std::max_element(labels.of_entity.begin(), labels.of_entity.end());
  for (const auto &[name, covered] : labels.names)
    for (const int label : covered)
      largest = std::max(largest, label);
  return largest + 1;
}

/// The names that cover a label, or all names for −1.
std::string list_names(const Labels &labels, int label = -1) {
  constexpr std::size_t longest_list = 1000;
  std::string list;
  for (const auto &[name, covered] : labels.names)
    if (label < 0 || std::count(covered.begin(), covered.end(), label) > 0) {
      if (list.size() > longest_list)
        return list + ", …";
      list += concat(list.empty() ? "" : ", ", name);
    }
  return list;
}

const std::vector<int> &find_labels(const Labels &labels, const std::string &name,
                                    const Parameters &parameters, const std::string &key) {
  for (const auto &[known, covered] : labels.names)
    if (known == name)
      return covered;
  for (const auto &[known, covered] : labels.names)
    if (same_name(known, name))
      return covered;
  for (const auto &[other, description] : labels.other_names)
    if (same_name(other, name))
      parameters.refuse(key, concat("\"", name, "\" is ", description,
                                    ". Use one of: ", list_names(labels), "."));
  parameters.refuse(
      key, concat("the mesh has no part \"", name, "\". Use one of: ", list_names(labels), "."));
}

std::vector<Formula> by_label(const Property &property, const Labels &materials,
                              const Parameters &parameters, const std::string &key) {
  std::vector<Formula> formulas(n_labels(materials), property.everywhere);
  if (property.by_material.empty())
    return formulas;
  std::vector<const std::string *> given_as(formulas.size());
  for (const auto &[name, formula] : property.by_material)
    for (const int label : find_labels(materials, name, parameters, key)) {
      if (given_as[label] != nullptr)
        parameters.refuse(key, concat("\"", *given_as[label], "\" and \"", name,
                                      "\" share cells. Give each cell one value."));
      given_as[label] = &name;
      formulas[label] = formula;
    }
  for (const int label : materials.of_entity)
    if (given_as[label] == nullptr)
      parameters.refuse(key, concat("the material ", list_names(materials, label),
                                    " has no value. Add one, as \"name: value\"."));
  return formulas;
}

std::vector<BoundaryKind> by_label(const Labels &boundaries, const Parameters &parameters) {
  const Parameters::Boundary &given = parameters.boundary;
  std::vector<BoundaryKind> kinds(n_labels(boundaries), given.fallback);
  std::vector<std::string> given_in(kinds.size());
  const auto assign = [&](const std::vector<std::string> &names, BoundaryKind kind,
                          const std::string &key) {
    for (const std::string &name : names)
      for (const int label : find_labels(boundaries, name, parameters, key)) {
        if (!given_in[label].empty() && given_in[label] != key)
          parameters.refuse(key, concat("faces of \"", name, "\" are also listed in ",
                                        given_in[label], ". Give each face one condition."));
        given_in[label] = key;
        kinds[label] = kind;
      }
  };
  assign(given.dirichlet, BoundaryKind::dirichlet, "Boundary/Dirichlet");
  assign(given.neumann, BoundaryKind::neumann, "Boundary/Neumann");
  assign(given.absorbing, BoundaryKind::absorbing, "Boundary/Absorbing");
  return kinds;
}

double positive(const Formula &formula, const Point &point, int dimension) {
  const double value = formula(point);
  if (value <= 0)
    throw InputError(concat(formula.origin(), ": the value at ", to_text(point, dimension), " is ",
                            value, ". It must be positive in the whole domain."));
  return value;
}

} // namespace

Medium::Medium(const CoarseMesh &coarse, const Parameters &parameters)
    : coarse(coarse), physics(parameters.equation.physics), rule(parameters.equation.sampling),
      has_values(!parameters.boundary.dirichlet_value.is_zero()),
      speeds(by_label(parameters.equation.wave_speed, coarse.materials, parameters,
                      "Equation/Wave speed by material")),
      densities(by_label(parameters.equation.density, coarse.materials, parameters,
                         "Equation/Density by material")),
      boundary_kinds(by_label(coarse.boundaries, parameters)) {
  for (const int label : coarse.boundaries.of_entity)
    if (label >= 0)
      kinds_in_use[static_cast<int>(boundary_kinds[label])] = true;
  if (has_values && !has(BoundaryKind::dirichlet))
    parameters.refuse("Boundary/Dirichlet value",
                      "no boundary has a Dirichlet condition. List some under Dirichlet.");
  if (parameters.boundary.sponge_width > 0 && !has(BoundaryKind::absorbing))
    parameters.refuse("Boundary/Sponge width",
                      "a sponge lines the absorbing boundaries, and there is none. Name "
                      "some in Boundary/Absorbing, or set Boundary/Default = absorbing.");
}

Material Medium::at(const Cell &cell, const Point &point) const {
  const int label = coarse.materials.of_entity[cell.tree];
  const double speed = positive(speeds[label], point, coarse.dimension);
  const double density = positive(densities[label], point, coarse.dimension);
  return {speed, physics == Physics::shear ? density : 1 / (density * speed * speed)};
}

bool Medium::may_jump_in(const Cell &cell) const {
  const int label = coarse.materials.of_entity[cell.tree];
  return speeds[label].may_jump() || densities[label].may_jump();
}

const Formula::GridLines *Medium::grid_lines(const Cell &cell) const {
  const int label = coarse.materials.of_entity[cell.tree];
  const Formula::GridLines *lines = speeds[label].grid_lines();
  return lines != nullptr ? lines : densities[label].grid_lines();
}

bool Medium::varies_in(const Cell &cell) const {
  const int label = coarse.materials.of_entity[cell.tree];
  return speeds[label].depends_on_space() || densities[label].depends_on_space();
}

} // namespace leapwave
