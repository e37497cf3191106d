#include <leapwave/import/assembly.h>

#include <leapwave/base/names.h>
#include <leapwave/import/label_builder.h>

namespace leapwave {
namespace {

bool holds(const ElementList &list, const Group &group, int dimension) {
  return std::ranges::any_of(group.elements, [&](int member) {
    return list.elements[member].type->dimension == dimension;
  });
}

Labels material_labels(const ElementList &list, const ChosenElements &chosen,
                       const std::vector<CellOrigin> &origins) {
  const int n_cells = static_cast<int>(origins.size());
  std::vector<int> first_cell(list.elements.size());
  for (int cell = n_cells - 1; cell >= 0; --cell)
    first_cell[origins[cell].element] = cell;
  LabelBuilder materials(std::vector(n_cells, true));
  for (const Group &group : list.groups) {
    std::vector<int> cells;
    for (const int member : group.elements)
      if (const int element = chosen.original_of[member]; element >= 0)
        for (int cell = first_cell[element]; cell < n_cells && origins[cell].element == element;
             ++cell)
          cells.push_back(cell);
    materials.add_group(group.names, cells);
  }
  materials.name_the_rest();
  return materials.finish();
}

class BoundarySides {
public:
  BoundarySides(const ElementList &list, const ChosenElements &chosen,
                const std::vector<CellOrigin> &origins, const std::vector<bool> &on_boundary,
                int dimension)
      : list(list), chosen(chosen), dimension(dimension) {
    for (int entity = 0; entity < std::ssize(on_boundary); ++entity) {
      if (!on_boundary[entity])
        continue;
      const CellOrigin &origin = origins[entity / (2 * dimension)];
      const int face = entity % (2 * dimension);
      CornerSet corners = 0;
      for (int v = 0; v < 1 << dimension; ++v)
        if ((v >> face / 2 & 1) == face % 2)
          corners |= origin.vertices[v];
      sides.emplace(corner_key(list, list.elements[origin.element], corners),
                    Face{entity, origin.element, corners});
    }
  }

  std::vector<int> faces_of(const std::vector<int> &elements) const {
    std::vector<int> faces;
    for (const int member : elements) {
      const Element &element = list.elements[member];
      if (element.type->dimension != dimension - 1)
        continue;
      const CornerKey key = corner_key(list, element, all_corners);
      for (auto [side, end] = sides.equal_range(key); side != end; ++side)
        if (!chosen.twins.contains(key) || is_right_twin(side->second, element))
          faces.push_back(side->second.entity);
    }
    return faces;
  }

  std::vector<int> faces_between(const std::set<int> &nodes) const {
    const auto is_member = [&](int node) { return node == no_corner || nodes.contains(node); };
    std::vector<int> faces;
    for (const int node : nodes)
      for (auto side = sides.lower_bound({node}); side != sides.end() && side->first[0] == node;
           ++side)
        if (chosen.twins.contains(side->first)
                ? std::ranges::all_of(nodes_of(side->second), is_member)
                : std::ranges::all_of(side->first, is_member))
          faces.push_back(side->second.entity);
    return faces;
  }

private:
  struct Face {
    int entity, element;
    CornerSet corners;
  };

  std::vector<int> nodes_of(const Face &face) const {
    return nodes_of_side(list, list.elements[face.element], face.corners);
  }

  bool is_right_twin(const Face &face, const Element &named) const {
    if (named.owner >= 0)
      return chosen.original_of[named.owner] == face.element;
    return std::ranges::includes(nodes_of(face), nodes_of_side(list, named, all_corners));
  }

  const ElementList &list;
  const ChosenElements &chosen;
  int dimension;
  std::multimap<CornerKey, Face> sides;
};

Labels boundary_labels(const ElementList &list, const BoundarySides &sides,
                       const std::vector<bool> &on_boundary, const CoarseMesh &mesh) {
  LabelBuilder boundaries(on_boundary);
  std::set<std::string> given_by_faces;
  for (const Group &group : list.groups)
    if (boundaries.add_group(group.names, sides.faces_of(group.elements)))
      given_by_faces.insert(normal_name(group.names.front()));
  // Nodes say less than faces: they also take in a face that only joins two ends of the set.
  for (const Group &group : list.groups)
    if (!given_by_faces.contains(normal_name(group.names.front())))
      boundaries.add_group(group.names,
                           sides.faces_between({group.nodes.begin(), group.nodes.end()}));
  boundaries.name_the_rest();
  name_bounding_planes(mesh, boundaries);
  return boundaries.finish();
}

template <typename Condition>
void explain_names(const ElementList &list, Labels &labels, const std::string &description,
                   const Condition &applies) {
  std::set<std::string> known;
  for (const auto &entry : labels.names)
    known.insert(entry.first);
  for (const auto &entry : labels.other_names)
    known.insert(entry.first);
  for (const Group &group : list.groups)
    if (applies(group))
      for (const std::string &name : group.names)
        if (known.insert(name).second)
          labels.other_names.emplace_back(name, description);
}

/// Groups of different dimensions may share an id, so the likeliest meaning comes first.
void explain_other_names(const ElementList &list, CoarseMesh &mesh) {
  const int dimension = mesh.dimension;
  const auto has_cells = [&](const Group &group) { return holds(list, group, dimension); };
  const auto has_faces = [&](const Group &group) { return holds(list, group, dimension - 1); };
  const auto has_members = [](const Group &group) {
    return !group.elements.empty() || !group.nodes.empty();
  };
  std::vector<bool> is_vertex(mesh.vertices.size());
  for (const int vertex : mesh.cell_vertices)
    is_vertex[vertex] = true;
  const auto has_faces_of_cells = [&](const Group &group) {
    return has_faces(group) && std::ranges::all_of(group.elements, [&](int member) {
             const Element &element = list.elements[member];
             return std::ranges::all_of(element.type->corner_nodes,
                                        [&](int i) { return is_vertex[list.node(element, i)]; });
           });
  };

  explain_names(list, mesh.boundaries,
                "a group of inner faces, which lie inside the mesh and take no boundary condition. "
                "To make them a boundary, cut a hole or slit there",
                has_faces_of_cells);
  explain_names(list, mesh.boundaries, "a group of faces that belong to no cell", has_faces);
  explain_names(list, mesh.boundaries, "a group of cells, so a material and not a boundary",
                has_cells);
  explain_names(list, mesh.boundaries, "a group of nodes or edges that holds no boundary face",
                has_members);
  explain_names(list, mesh.materials, "a group of faces, edges or nodes, and holds no cell",
                has_members);
}

} // namespace

void label_from_groups(const ElementList &list, const ChosenElements &chosen,
                       const std::vector<CellOrigin> &origins, const std::vector<bool> &on_boundary,
                       CoarseMesh &mesh) {
  mesh.materials = material_labels(list, chosen, origins);
  const BoundarySides sides(list, chosen, origins, on_boundary, mesh.dimension);
  mesh.boundaries = boundary_labels(list, sides, on_boundary, mesh);
  explain_other_names(list, mesh);
}

} // namespace leapwave
