#include <leapwave/mesh/labels.h>

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>

namespace leapwave {
namespace {

std::size_t n_labels(const Labels &labels) {
  int largest = *std::max_element(labels.of_entity.begin(), labels.of_entity.end());
  for (const auto &[name, covered] : labels.names)
    for (const int label : covered)
      largest = std::max(largest, label);
  return largest + 1;
}

const std::vector<int> &find_labels(const Labels &labels, const std::string &name,
                                    const KeyOrigins &keys, const std::string &key) {
  for (const auto &[known, covered] : labels.names)
    if (known == name)
      return covered;
  for (const auto &[known, covered] : labels.names)
    if (same_name(known, name))
      return covered;
  for (const auto &[other, description] : labels.other_names)
    if (same_name(other, name))
      keys.refuse(key, concat("\"", name, "\" is ", description,
                              ". Use one of: ", list_names(labels), "."));
  keys.refuse(key,
              concat("the mesh has no part \"", name, "\". Use one of: ", list_names(labels), "."));
}

} // namespace

std::string list_names(const Labels &labels, int label) {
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

std::vector<Formula> formulas_by_label(const Property &property, const Labels &materials,
                                       const KeyOrigins &keys, const std::string &key) {
  std::vector<Formula> formulas(n_labels(materials), property.everywhere);
  if (property.by_material.empty())
    return formulas;
  std::vector<const std::string *> given_as(formulas.size());
  for (const auto &[name, formula] : property.by_material)
    for (const int label : find_labels(materials, name, keys, key)) {
      if (given_as[label] != nullptr)
        keys.refuse(key, concat("\"", *given_as[label], "\" and \"", name,
                                "\" share cells. Give each cell one value."));
      given_as[label] = &name;
      formulas[label] = formula;
    }
  for (const int label : materials.of_entity)
    if (given_as[label] == nullptr)
      keys.refuse(key, concat("the material ", list_names(materials, label),
                              " has no value. Add one, as \"name: value\"."));
  return formulas;
}

std::vector<BoundaryCondition>
conditions_by_label(const CoarseMesh &mesh, const BoundarySettings &given, const KeyOrigins &keys) {
  std::vector<BoundaryCondition> conditions(n_labels(mesh.boundaries), {given.fallback});
  std::vector<std::string> given_in(conditions.size());
  const auto assign = [&](const std::string &name, const BoundaryCondition &condition,
                          const std::string &key) {
    for (const int label : find_labels(mesh.boundaries, name, keys, key)) {
      const BoundaryCondition &earlier = conditions[label];
      // An impedance may say how well an absorbing face absorbs.
      const bool agrees = earlier.kind == condition.kind &&
                          (!earlier.impedance || earlier.impedance == condition.impedance);
      if (!given_in[label].empty() && !agrees)
        keys.refuse(key, concat("faces of \"", name, "\" are also listed in ", given_in[label],
                                ". Give each face one condition."));
      given_in[label] = key;
      conditions[label] = condition;
    }
  };
  for (const std::string &name : given.dirichlet)
    assign(name, {BoundaryKind::dirichlet}, "Boundary/Dirichlet");
  for (const std::string &name : given.neumann)
    assign(name, {BoundaryKind::neumann}, "Boundary/Neumann");
  for (const std::string &name : given.absorbing)
    assign(name, {BoundaryKind::absorbing}, "Boundary/Absorbing");
  for (const auto &[name, impedance] : given.impedances)
    assign(name, {BoundaryKind::absorbing, impedance}, "Boundary/Impedance");
  if (mesh.layer)
    conditions.at(mesh.layer->wall) = {BoundaryKind::dirichlet};
  return conditions;
}

} // namespace leapwave
