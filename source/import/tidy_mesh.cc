#include <leapwave/import/assembly.h>

#include <leapwave/base/box_tree.h>
#include <leapwave/base/format.h>
#include <leapwave/import/cell_map.h>

#include <boost/container_hash/hash.hpp>

#include <numeric>

namespace leapwave {
namespace {

/// Names a node on a cell's surface whatever the cell's orientation: by the lowest vertex of its
/// edge or face, and for each direction from there the next vertex and the steps towards it.
using NodeKey = std::pair<int, std::array<std::pair<int, int>, 3>>;

NodeKey node_key(const int *vertices, int dimension, int degree, const std::array<int, 3> &at) {
  int origin = -1;
  for (int v = 0; v < 1 << dimension; ++v) {
    bool touches = true;
    for (int d = 0; d < dimension; ++d)
      touches = touches && at[d] != ((v >> d & 1) == 1 ? 0 : degree);
    if (touches && (origin < 0 || vertices[v] < vertices[origin]))
      origin = v;
  }
  NodeKey key{vertices[origin], {}};
  for (int d = 0; d < dimension; ++d)
    if (at[d] % degree != 0)
      key.second[d] = {vertices[origin ^ (1 << d)],
                       (origin >> d & 1) == 1 ? degree - at[d] : at[d]};
  std::sort(key.second.begin(), key.second.end());
  return key;
}

/// Halves the cells across their longest extent, again and again. Unlike a Morton code of the
/// coordinates, this suits any grading.
void bisect(std::span<int> cells, const std::vector<Point> &centres) {
  if (cells.size() < 2)
    return;
  Box box{centres[cells[0]], centres[cells[0]]};
  for (const int cell : cells)
    box.include(centres[cell]);
  const auto &[lower, upper] = box;
  int axis = 0;
  for (int d = 1; d < 3; ++d)
    if (upper[d] - lower[d] > upper[axis] - lower[axis])
      axis = d;
  const std::size_t half = cells.size() / 2;
  std::nth_element(cells.begin(), cells.begin() + static_cast<long>(half), cells.end(),
                   [&](int a, int b) {
                     return std::pair(centres[a][axis], a) < std::pair(centres[b][axis], b);
                   });
  bisect(cells.first(half), centres);
  bisect(cells.subspan(half), centres);
}

template <typename Value>
void reorder(std::vector<Value> &values, const std::vector<int> &order) {
  const long block = static_cast<long>(values.size() / order.size());
  std::vector<Value> sorted;
  sorted.reserve(values.size());
  for (const int cell : order)
    sorted.insert(sorted.end(), values.begin() + cell * block, values.begin() + (cell + 1) * block);
  values = std::move(sorted);
}

/// The tolerance is a share of the distance to an element's next node. Single precision meets it
/// for up to ten thousand cells a direction.
constexpr double same_place = 1e-3;

/// Returns each node's distance to the nearest other corner, or infinity if it is unused.
std::vector<double> spacings(const ElementList &list) {
  std::vector<double> spacing(list.nodes.size(), INFINITY);
  for (const Element &element : list.elements)
    for (int i = 0; i < element.type->n_nodes(); ++i)
      for (const int corner : element.type->corner_nodes)
        if (const int node = list.node(element, i); corner != i)
          spacing[node] = std::min(
              spacing[node], distance(list.nodes[node], list.nodes[list.node(element, corner)]));
  return spacing;
}

} // namespace

void unify_shared_nodes(CoarseMesh &mesh) {
  const int degree = mesh.mapping_degree, n_nodes = power(degree + 1, mesh.dimension);
  std::unordered_map<NodeKey, std::size_t, boost::hash<NodeKey>> first_use;
  for (std::size_t node = 0; node < mesh.mapping_nodes.size(); ++node) {
    const auto at = grid_position(static_cast<int>(node % n_nodes), degree + 1);
    const auto n_free = std::count_if(at.begin(), at.end(), [&](int i) { return i % degree != 0; });
    if (n_free == mesh.dimension)
      continue;
    const int *vertices = &mesh.cell_vertices[node / n_nodes << mesh.dimension];
    const NodeKey key = node_key(vertices, mesh.dimension, degree, at);
    mesh.mapping_nodes[node] = n_free == 0
                                   ? mesh.vertices[key.first]
                                   : mesh.mapping_nodes[first_use.emplace(key, node).first->second];
  }
}

void drop_straight_mapping(CoarseMesh &mesh, const std::vector<double> &support_points) {
  const int n = mesh.mapping_degree + 1, n_nodes = power(n, mesh.dimension);
  const CellMap multilinear = CellMap::of_degree(mesh.dimension, 1);
  std::vector<Point> corners(1 << mesh.dimension);
  for (std::size_t first = 0; first < mesh.mapping_nodes.size(); first += n_nodes) {
    for (std::size_t v = 0; v < corners.size(); ++v)
      corners[v] = mesh.vertices[mesh.cell_vertices[first / n_nodes * corners.size() + v]];
    const double tolerance = 1e-10 * Box::around(corners).diameter();
    for (int i = 0; i < n_nodes; ++i) {
      const auto at = grid_position(i, n);
      const Point unit{support_points[at[0]], support_points[at[1]], support_points[at[2]]};
      if (!(distance(multilinear.position(corners, unit), mesh.mapping_nodes[first + i]) <=
            tolerance))
        return;
    }
  }
  mesh.mapping_degree = 1;
  mesh.mapping_nodes = {};
}

std::vector<int> sort_cells(CoarseMesh &mesh) {
  std::vector<Point> centres(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    centres[cell] = mean(cell_nodes(mesh, cell));
  std::vector<int> order(centres.size());
  std::iota(order.begin(), order.end(), 0);
  bisect(order, centres);
  reorder(mesh.cell_vertices, order);
  reorder(mesh.mapping_nodes, order);
  reorder(mesh.boundaries.of_entity, order);
  reorder(mesh.materials.of_entity, order);

  std::vector<int> new_number(mesh.vertices.size(), -1);
  std::vector<Point> used;
  for (int &vertex : mesh.cell_vertices) {
    if (new_number[vertex] < 0) {
      new_number[vertex] = static_cast<int>(used.size());
      used.push_back(mesh.vertices[vertex]);
    }
    vertex = new_number[vertex];
  }
  mesh.vertices = std::move(used);
  return order;
}

void merge_coincident_nodes(ElementList &list) {
  const std::vector<double> spacing = spacings(list);
  std::vector<Box> places;
  for (const Point &node : list.nodes)
    places.push_back(std::isfinite(length(node)) ? Box{node, node} : Box{});
  const BoxTree search(places);

  std::vector<int> merged(list.nodes.size(), -1);
  long n_merged = 0;
  for (int node = 0; node < std::ssize(merged); ++node) {
    if (merged[node] >= 0)
      continue;
    merged[node] = node;
    if (std::isfinite(spacing[node]))
      for (const int other : search.overlapping(places[node].widened(same_place * spacing[node])))
        if (merged[other] < 0 &&
            distance(list.nodes[node], list.nodes[other]) <= same_place * spacing[other]) {
          merged[other] = node;
          ++n_merged;
        }
  }
  for (int &node : list.element_nodes)
    node = merged[node];
  if (n_merged > 0)
    list.notes.push_back(
        concat("Merged ", counted(n_merged, "point"), " with others in the same place."));
}

} // namespace leapwave
