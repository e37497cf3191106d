#include <leapwave/import/assembly.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/import/cell_map.h>
#include <leapwave/import/contacts.h>
#include <leapwave/import/faces.h>

namespace leapwave {
namespace {

/// Volumes of cells must neither overflow nor lose their meaning.
constexpr double largest_coordinate = 1e50;

void check_dimension(const ElementList &list, int dimension) {
  if (list.elements.empty())
    throw InputError(list.file + " holds no elements. Mesh the geometry before exporting it.");
  const Element &highest = *std::ranges::max_element(
      list.elements, {}, [](const Element &element) { return element.type->dimension; });
  const int found = highest.type->dimension;
  if (found > dimension)
    list.refuse(highest, concat("is ", found, "D, but Dimension is ", dimension,
                                ". Set Dimension = ", found, "."));
  if (found < dimension)
    list.refuse(highest,
                concat("is ", found, "D and none is higher, but Dimension is ", dimension, ". ",
                       found > 0 ? concat("Set Dimension = ", found, ", or export") : "Export",
                       " the ", dimension, "D elements too: where there are physical groups, Gmsh ",
                       "saves only their elements."));
}

class Assembly {
public:
  Assembly(const ElementList &list, int dimension)
      : list(list), dimension(dimension), chosen(list, dimension), elements(chosen.places) {
    mesh.dimension = dimension;
    mesh.notes = list.notes;
    mesh.warnings = list.warnings;
  }

  CoarseMesh finish(const MeshLimits &limits) && {
    limits.check_cells(static_cast<double>(count_cells(list, chosen)), list.file);
    origins = build_cells(list, chosen, flat_positions(), mesh);
    note_split();
    orient();
    const std::vector<bool> on_boundary = find_boundary();
    warn_of(find_contacts(mesh, on_boundary));
    label_from_groups(list, chosen, origins, on_boundary, mesh);
    sort_cells(mesh);
    return std::move(mesh);
  }

private:
  const Element &element_of(int cell) const { return list.elements[origins[cell].element]; }

  template <typename Visit>
  void for_each_node(const Visit &visit) const {
    for (const int i : elements)
      for (int node = 0; node < list.elements[i].type->n_nodes(); ++node)
        visit(list.elements[i], list.nodes[list.node(list.elements[i], node)]);
  }

  /// Drops the coordinates in which the mesh has no extent.
  std::vector<Point> flat_positions() {
    const Point first = list.nodes[list.node(list.elements[elements[0]], 0)];
    Point reach{};
    for_each_node([&](const Element &element, const Point &point) {
      for (int d = 0; d < 3; ++d) {
        if (!(std::abs(point[d]) <= largest_coordinate))
          list.refuse(element, concat("has a node with the coordinate ", point[d],
                                      ". Correct it, or export the mesh again."));
        reach[d] = std::max(reach[d], std::abs(point[d] - first[d]));
      }
    });
    const double tolerance = 1e-6 * std::ranges::max(reach);
    std::vector<int> axes{0, 1, 2};
    for (int d = 2; d >= 0; --d)
      if (std::ssize(axes) > dimension && reach[d] <= tolerance)
        std::erase(axes, d);
    if (std::ssize(axes) > dimension)
      for_each_node([&](const Element &element, const Point &point) {
        for (int d = dimension; d < 3; ++d)
          if (std::abs(point[d] - first[d]) > tolerance)
            list.refuse(element, concat("leaves the ", dimension == 1 ? "line " : "plane ",
                                        "xyz"[d], " = ", first[d], ", but Dimension is ", dimension,
                                        ". Give a flat mesh along the axes, or mesh the volume."));
      });
    for (int d = 0; d < dimension; ++d)
      if (axes[d] != d)
        mesh.notes.push_back(
            concat("The mesh file's ", "xyz"[axes[d]], " is used as ", "xyz"[d], "."));

    std::vector<Point> positions(list.nodes.size());
    for (std::size_t i = 0; i < positions.size(); ++i)
      for (int d = 0; d < dimension; ++d)
        positions[i][d] = list.nodes[i][axes[d]];
    return positions;
  }

  void note_split() {
    if (mesh.n_cells() == std::ssize(elements))
      return;
    static const std::map<std::pair<int, int>, std::array<std::string, 2>> names{
        {{2, 3}, {"triangle", "triangles"}},
        {{2, 4}, {"quadrilateral", "quadrilaterals"}},
        {{3, 4}, {"tetrahedron", "tetrahedra"}},
        {{3, 6}, {"prism", "prisms"}},
        {{3, 8}, {"hexahedron", "hexahedra"}}};
    const auto describe = [&](long n, int n_corners) {
      const auto &[one, many] = names.at({dimension, n_corners});
      return counted(n, one, many);
    };
    std::map<int, long> n_with_corners;
    for (const int element : elements)
      ++n_with_corners[list.elements[element].type->n_corners()];
    std::vector<std::string> kinds;
    for (const auto &[n_corners, n] : n_with_corners)
      kinds.push_back(describe(n, n_corners));
    mesh.notes.push_back(concat(
        "Split ", list_of_names(kinds, "and"), " into ", describe(mesh.n_cells(), 1 << dimension),
        chosen.twins.empty() ? "." : ", since different curved sides have the same corners."));
  }

  void mirror(int cell) {
    const auto reverse_rows = [&](auto first, int n) {
      for (int row = 0; row < power(n, dimension - 1); ++row, first += n)
        std::reverse(first, first + n);
    };
    reverse_rows(origins[cell].vertices.begin(), 2);
    reverse_rows(mesh.cell_vertices.begin() + (long{cell} << dimension), 2);
    if (const int n = mesh.mapping_degree + 1; n > 2)
      reverse_rows(mesh.mapping_nodes.begin() + long{cell} * power(n, dimension), n);
  }

  void orient() {
    const CellMap map = CellMap::of_degree(dimension, mesh.mapping_degree);
    long n_mirrored = 0;
    for (int cell = 0, previous = 0; cell < mesh.n_cells(); ++cell) {
      const int sign = map.orientation(cell_nodes(mesh, cell));
      const bool is_first = cell == 0 || origins[cell].element != origins[cell - 1].element;
      if (sign == 0 || (!is_first && sign != previous))
        list.refuse(element_of(cell),
                    "is tangled, flat or not convex: its Jacobian vanishes or changes sign. Check "
                    "the order of its nodes, or mesh it again.");
      previous = sign;
      if (sign < 0) {
        mirror(cell);
        n_mirrored += is_first ? 1 : 0;
      }
    }
    if (n_mirrored > 0 && n_mirrored < std::ssize(elements))
      mesh.notes.push_back(concat("Reversed the orientation of ", n_mirrored, " of ",
                                  elements.size(), " elements."));
  }

  std::vector<bool> find_boundary() const {
    const std::vector<int> neighbours = find_neighbours(mesh, [&](int first, int second) {
      list.refuse(element_of(second),
                  concat("overlaps element ", element_of(first).number, ": they lie on the same ",
                         "side of a common face. Untangle the mesh there, or mesh it again."));
    });
    std::vector<bool> on_boundary(neighbours.size());
    for (std::size_t entity = 0; entity < neighbours.size(); ++entity)
      on_boundary[entity] = neighbours[entity] < 0;
    return on_boundary;
  }

  void warn_of(const Contacts &contacts) {
    const auto where = [&](const std::vector<Contact> &found) {
      const auto &[place, cell, other] = found.front();
      return concat(counted(std::ssize(found), "boundary face"), ", the first at ",
                    to_text(place, dimension), " between the elements ", element_of(cell).number,
                    " and ", element_of(other).number);
    };
    if (!contacts.overlaps.empty())
      mesh.warnings.push_back(concat(
          "cells of ", list.file, " overlap at ", where(contacts.overlaps), ". Each part is ",
          "solved on its own, and waves do not pass between them. Cut an inclusion out of its ",
          "surroundings, as Gmsh's BooleanFragments does, and mesh them together."));
    if (!contacts.cracks.empty())
      mesh.warnings.push_back(
          concat("parts of ", list.file, " touch but share no nodes at ", where(contacts.cracks),
                 ". Waves do not pass there. Unless a slit is meant, merge the nodes."));
  }

  const ElementList &list;
  int dimension;
  ChosenElements chosen;
  const std::vector<int> &elements;
  CoarseMesh mesh;
  std::vector<CellOrigin> origins;
};

} // namespace

CoarseMesh assemble_mesh(const ElementList &list, int dimension, const MeshLimits &limits) {
  check_dimension(list, dimension);
  return Assembly(list, dimension).finish(limits);
}

} // namespace leapwave
