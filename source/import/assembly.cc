#include <leapwave/import/assembly.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/import/cell_builder.h>
#include <leapwave/import/cell_map.h>
#include <leapwave/import/faces.h>
#include <leapwave/import/label_builder.h>
#include <leapwave/import/tidy_mesh.h>
#include <leapwave/input/names.h>

#include <numeric>
#include <set>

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
  Assembly(const ElementList &list, int dimension) : list(list), dimension(dimension) {
    mesh.dimension = dimension;
    mesh.notes = list.notes;
  }

  CoarseMesh finish() && {
    choose_elements();
    origins = build_cells(list, elements, flat_positions(), mesh);
    note_split();
    orient();
    const std::vector<bool> on_boundary = find_boundary(mesh, [&](int first, int second) {
      list.refuse(element_of(second),
                  concat("overlaps element ", element_of(first).number, ": they lie on the same ",
                         "side of a common face. Untangle the mesh there, or mesh it again."));
    });
    if (const std::vector<Point> cracks = find_cracks(mesh, on_boundary); !cracks.empty())
      mesh.notes.push_back(concat(
          "The mesh has ", counted(std::ssize(cracks), "boundary face"),
          " inside it, the first at ", to_text(cracks[0], dimension), ". The cells there do not ",
          "share their nodes, so waves do not pass. Unless a slit is meant, merge the nodes."));
    label_materials();
    label_boundaries(on_boundary);
    sort_cells(mesh);
    return std::move(mesh);
  }

private:
  const Element &element_of(int cell) const { return list.elements[origins[cell].element]; }

  /// Gmsh 2.2 lists an element once for each of its groups.
  void choose_elements() {
    std::vector<std::pair<std::array<int, 8>, int>> keys;
    for (int i = 0; i < std::ssize(list.elements); ++i) {
      const Element &element = list.elements[i];
      if (element.type->dimension != dimension)
        continue;
      std::array<int, 8> corners{};
      corners.fill(no_corner);
      for (int corner = 0; corner < element.type->n_corners(); ++corner)
        corners[corner] = list.corner(element, corner);
      std::ranges::sort(corners);
      if (const auto twice = std::ranges::adjacent_find(corners);
          twice != corners.end() && *twice != no_corner)
        list.refuse(element, "is collapsed: two of its corners are the same node. Export it as a "
                             "triangle or tetrahedron, or mesh it again.");
      keys.emplace_back(corners, i);
    }
    std::ranges::sort(keys);
    original_of.assign(list.elements.size(), -1);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      const bool is_copy = i > 0 && keys[i].first == keys[i - 1].first;
      original_of[keys[i].second] = is_copy ? original_of[keys[i - 1].second] : keys[i].second;
    }
    for (int i = 0; i < std::ssize(original_of); ++i)
      if (original_of[i] == i)
        elements.push_back(i);
  }

  template <typename Visit>
  void for_each_node(const Visit &visit) const {
    for (const int i : elements)
      for (int node = 0; node < list.elements[i].type->n_nodes(); ++node)
        visit(list.elements[i], list.nodes[list.node(list.elements[i], node)]);
  }

  /// The nodes without the coordinates in which the mesh has no extent.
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
    const long n_simplices = std::ranges::count_if(
        elements, [&](int element) { return list.elements[element].type->is_simplex(); });
    if (n_simplices == 0)
      return;
    const long n_cubes = std::ssize(elements) - n_simplices;
    const auto cubes = [&](long n) {
      return dimension == 2 ? counted(n, "quadrilateral") : counted(n, "hexahedron", "hexahedra");
    };
    mesh.notes.push_back(concat("Split ",
                                dimension == 2 ? counted(n_simplices, "triangle")
                                               : counted(n_simplices, "tetrahedron", "tetrahedra"),
                                n_cubes > 0 ? " and " + cubes(n_cubes) : "", " into ",
                                cubes(mesh.n_cells()), "."));
  }

  /// Reverses x in the cell.
  void mirror(int cell) {
    const auto reverse_rows = [&](auto first, int n) {
      for (int row = 0; row < power(n, dimension - 1); ++row, first += n)
        std::reverse(first, first + n);
    };
    reverse_rows(origins[cell].vertices.begin(), 2);
    reverse_rows(mesh.cell_vertices.begin() + (long{cell} << dimension), 2);
    if (mesh.mapping_degree == 2)
      reverse_rows(mesh.mapping_nodes.begin() + long{cell} * power(3, dimension), 3);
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

  void label_materials() {
    std::vector<int> first_cell(list.elements.size());
    for (int cell = mesh.n_cells() - 1; cell >= 0; --cell)
      first_cell[origins[cell].element] = cell;
    LabelBuilder materials(std::vector(mesh.n_cells(), true));
    for (const Group &group : list.groups) {
      std::vector<int> cells;
      for (const int member : group.elements)
        if (const int element = original_of[member]; element >= 0)
          for (int cell = first_cell[element];
               cell < mesh.n_cells() && origins[cell].element == element; ++cell)
            cells.push_back(cell);
      materials.add_group(group.names, cells);
    }
    materials.name_the_rest();
    mesh.materials = materials.finish();
  }

  /// Each boundary face, under the corners of the element's side that it lies in.
  using Sides = std::multimap<CornerKey, int>;

  Sides boundary_sides(const std::vector<bool> &on_boundary) const {
    Sides sides;
    for (int entity = 0; entity < std::ssize(on_boundary); ++entity) {
      if (!on_boundary[entity])
        continue;
      const int cell = entity / (2 * dimension), face = entity % (2 * dimension);
      CornerSet corners = 0;
      for (int v = 0; v < 1 << dimension; ++v)
        if ((v >> face / 2 & 1) == face % 2)
          corners |= origins[cell].vertices[v];
      sides.emplace(corner_key(list, element_of(cell), corners), entity);
    }
    return sides;
  }

  static std::vector<int> faces_between(const std::set<int> &nodes, const Sides &sides) {
    std::vector<int> faces;
    for (const int node : nodes)
      for (auto side = sides.lower_bound({node}); side != sides.end() && side->first[0] == node;
           ++side)
        if (std::ranges::all_of(side->first, [&](int other) {
              return other == no_corner || nodes.contains(other);
            }))
          faces.push_back(side->second);
    return faces;
  }

  void label_boundaries(const std::vector<bool> &on_boundary) {
    const Sides sides = boundary_sides(on_boundary);
    LabelBuilder boundaries(on_boundary);
    std::set<std::string> given_by_faces;
    for (const Group &group : list.groups) {
      std::vector<int> faces;
      for (const int member : group.elements)
        if (const Element &face = list.elements[member]; face.type->dimension == dimension - 1)
          for (auto [side, end] = sides.equal_range(corner_key(list, face, ~0U)); side != end;
               ++side)
            faces.push_back(side->second);
      if (boundaries.add_group(group.names, faces))
        given_by_faces.insert(normal_name(group.names.front()));
    }
    // Nodes say less than faces: they also take in a face that only joins two ends of the set.
    for (const Group &group : list.groups)
      if (!given_by_faces.contains(normal_name(group.names.front())))
        boundaries.add_group(group.names,
                             faces_between({group.nodes.begin(), group.nodes.end()}, sides));
    boundaries.name_the_rest();
    name_bounding_planes(mesh, boundaries);
    mesh.boundaries = boundaries.finish();
  }

  const ElementList &list;
  int dimension;
  CoarseMesh mesh;
  /// Those that become cells.
  std::vector<int> elements;
  /// For each element, the first with the same corners; −1 for one of a lower dimension.
  std::vector<int> original_of;
  std::vector<CellOrigin> origins;
};

} // namespace

CoarseMesh assemble_mesh(const ElementList &list, int dimension) {
  check_dimension(list, dimension);
  return Assembly(list, dimension).finish();
}

} // namespace leapwave
