#include <leapwave/import/label_builder.h>

#include <leapwave/base/names.h>
#include <leapwave/import/cell_map.h>

#include <map>

namespace leapwave {

LabelBuilder::LabelBuilder(const std::vector<bool> &eligible) {
  membership_of.reserve(eligible.size());
  for (const bool flag : eligible)
    membership_of.push_back(flag ? 0 : -1);
}

bool LabelBuilder::add_group(const std::vector<std::string> &names,
                             const std::vector<int> &entities) {
  const int group = static_cast<int>(group_names.size());
  std::map<int, int> with_group;
  for (const int entity : entities) {
    int &membership = membership_of[entity];
    if (membership < 0 || memberships[membership].group == group)
      continue;
    const auto [entry, is_new] = with_group.emplace(membership, memberships.size());
    if (is_new)
      memberships.push_back({group, membership});
    membership = entry->second;
  }
  if (!with_group.empty())
    group_names.push_back(names);
  return !with_group.empty();
}

void LabelBuilder::name_the_rest() {
  std::vector<int> rest;
  for (std::size_t entity = 0; entity < membership_of.size(); ++entity)
    if (membership_of[entity] == 0)
      rest.push_back(static_cast<int>(entity));
  add_group({"0"}, rest);
}

bool LabelBuilder::has_name(const std::string &name) const {
  for (const auto &names : group_names)
    for (const std::string &other : names)
      if (same_name(name, other))
        return true;
  return false;
}

Labels LabelBuilder::finish() const {
  Labels labels;
  std::vector<int> label_of(memberships.size(), -1);
  std::vector<std::vector<int>> group_labels(group_names.size());
  int n_labels = 0;
  for (const int membership : membership_of) {
    if (membership >= 0 && label_of[membership] < 0) {
      for (int m = membership; m > 0; m = memberships[m].others)
        group_labels[memberships[m].group].push_back(n_labels);
      label_of[membership] = n_labels++;
    }
    labels.of_entity.push_back(membership < 0 ? -1 : label_of[membership]);
  }

  std::map<std::string, std::size_t> place_of_name;
  for (std::size_t group = 0; group < group_names.size(); ++group)
    for (const std::string &name : group_names[group]) {
      const auto [entry, is_new] = place_of_name.emplace(name, labels.names.size());
      if (is_new)
        labels.names.push_back({name, {}});
      auto &covered = labels.names[entry->second].second;
      covered.insert(covered.end(), group_labels[group].begin(), group_labels[group].end());
    }
  for (auto &[name, covered] : labels.names) {
    std::sort(covered.begin(), covered.end());
    covered.erase(std::unique(covered.begin(), covered.end()), covered.end());
  }
  return labels;
}

std::string plane_name(int face) {
  return std::string(1, "xyz"[face / 2]) + (face % 2 == 0 ? "min" : "max");
}

void name_bounding_planes(const CoarseMesh &mesh, LabelBuilder &boundaries) {
  std::vector<Point> extremes;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const Box of_cell = Box::around(cell_nodes(mesh, cell));
    extremes.insert(extremes.end(), {of_cell.lower, of_cell.upper});
  }
  const Box bounds = Box::around(extremes);

  const int n_faces = 2 * mesh.dimension, degree = mesh.mapping_degree;
  std::vector<std::vector<int>> in_plane(n_faces);
  for (int entity = 0; entity < mesh.n_cells() * n_faces; ++entity) {
    if (!boundaries.is_eligible(entity))
      continue;
    const int face = entity % n_faces;
    const std::vector<Point> nodes = cell_nodes(mesh, entity / n_faces);
    std::vector<Point> on_face;
    for (std::size_t i = 0; i < nodes.size(); ++i)
      if (grid_position(static_cast<int>(i), degree + 1)[face / 2] == face % 2 * degree)
        on_face.push_back(nodes[i]);
    const Box of_face = Box::around(on_face), of_cell = Box::around(nodes);
    for (int d = 0; d < mesh.dimension; ++d) {
      const double tolerance = 1e-4 * (of_cell.upper[d] - of_cell.lower[d]);
      if (of_face.upper[d] <= bounds.lower[d] + tolerance)
        in_plane[std::size_t{2} * d].push_back(entity);
      if (of_face.lower[d] >= bounds.upper[d] - tolerance)
        in_plane[2 * d + 1].push_back(entity);
    }
  }
  for (int plane = 0; plane < n_faces; ++plane)
    if (!boundaries.has_name(plane_name(plane)))
      boundaries.add_group({plane_name(plane)}, in_plane[plane]);
}

} // namespace leapwave
