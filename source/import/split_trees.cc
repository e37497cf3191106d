
#include <leapwave/base/assertion.h>
#include <leapwave/import/cell_map.h>

#include <boost/container_hash/hash.hpp>

#include <unordered_map>

namespace leapwave {
namespace {

void map_points(int dimension, std::span<const Point> nodes,
                const std::array<const Matrix1d *, 3> &along, std::span<Point> images) {
  CellValues values;
  for (int d = 0; d < dimension; ++d) {
    std::ranges::transform(nodes, values.begin(), [&](const Point &node) { return node[d]; });
    apply_tensor(dimension, along, values.data(), values.data());
    for (std::size_t i = 0; i < images.size(); ++i)
      images[i][d] = values[i];
  }
}

class Splitter {
public:
  explicit Splitter(const CoarseMesh &old)
      : old(old), mesh(old), dimension(old.dimension), n_corners(1 << dimension),
        nodes(lobatto(old.mapping_degree + 1).points),

        to_thirds(interpolation(nodes, std::array{0., 0.5, 1.})),
        to_halves{interpolation(nodes, nodes, 0, 0.5), interpolation(nodes, nodes, 0.5, 0.5)} {}

  CoarseMesh split() && {
    mesh.cell_vertices.clear();
    mesh.mapping_nodes.clear();
    mesh.boundaries.of_entity.clear();
    mesh.materials.of_entity.clear();
    for (int tree = 0; tree < old.n_cells(); ++tree) {
      tree_nodes = cell_nodes(old, tree);
      const std::array<int, 27> lattice = vertices_of(tree);
      for (int child = 0; child < n_corners; ++child)
        add_child(tree, child, lattice);
    }
    --mesh.base_level;
    for (CoarseMesh::Descendant &cell : mesh.finer_cells) {
      const int n_bits = dimension * --cell.depth;
      cell.root = cell.root * n_corners + static_cast<int>(cell.path >> n_bits);
      cell.path &= (std::uint64_t{1} << n_bits) - 1;
    }
    return std::move(mesh);
  }

private:
  /// Neighbours know the midpoint of an edge or face by its sorted vertices.
  using Key = std::array<int, 4>;

  std::array<int, 27> vertices_of(int tree) {
    const int n_points = power(3, dimension);
    std::array<Point, 27> points{};
    map_points(dimension, tree_nodes, {&to_thirds, &to_thirds, &to_thirds},
               std::span(points).first(n_points));
    std::array<int, 27> numbers{};
    for (int point = 0; point < n_points; ++point) {
      int free = 0, fixed = 0;
      for (int d = 0, rest = point; d < dimension; ++d, rest /= 3) {
        free |= (rest % 3 == 1 ? 1 : 0) << d;
        fixed |= rest % 3 / 2 << d;
      }
      const int *corners = &old.cell_vertices[std::size_t{1} * tree * n_corners];
      const auto fresh = static_cast<int>(mesh.vertices.size());
      numbers[point] = free == 0 ? corners[fixed] : fresh;
      if (free != 0 && free != n_corners - 1) {
        Key key{-1, -1, -1, -1};
        for (int corner = 0, count = 0; corner < n_corners; ++corner)
          if ((corner & ~free) == fixed)
            key[count++] = corners[corner];
        std::ranges::sort(key);
        numbers[point] = midpoints.try_emplace(key, fresh).first->second;
      }
      if (numbers[point] == fresh)
        mesh.vertices.push_back(points[point]);
    }
    return numbers;
  }

  void add_child(int tree, int child, const std::array<int, 27> &lattice) {
    for (int corner = 0; corner < n_corners; ++corner) {
      int point = 0;
      for (int d = 0; d < dimension; ++d)
        point += ((child >> d & 1) + (corner >> d & 1)) * power(3, d);
      mesh.cell_vertices.push_back(lattice[point]);
    }
    for (int face = 0; face < 2 * dimension; ++face)
      mesh.boundaries.of_entity.push_back(
          (child >> face / 2 & 1) == face % 2
              ? old.boundaries.of_entity[2UL * dimension * tree + face]
              : -1);
    mesh.materials.of_entity.push_back(old.materials.of_entity[tree]);
    if (old.mapping_degree == 1)
      return;
    mesh.mapping_nodes.resize(mesh.mapping_nodes.size() + tree_nodes.size());
    map_points(dimension, tree_nodes,
               {&to_halves[child & 1], &to_halves[child >> 1 & 1], &to_halves[child >> 2]},
               std::span(mesh.mapping_nodes).last(tree_nodes.size()));
  }

  const CoarseMesh &old;
  CoarseMesh mesh;
  int dimension, n_corners;
  const std::vector<double> &nodes;
  std::vector<Point> tree_nodes;
  Matrix1d to_thirds;
  std::array<Matrix1d, 2> to_halves;
  std::unordered_map<Key, int, boost::hash<Key>> midpoints;
};

} // namespace

CoarseMesh with_split_trees(const CoarseMesh &mesh) {
  LEAPWAVE_ASSERT(mesh.base_level > 0, "the base mesh stays the same");
  return Splitter(mesh).split();
}

} // namespace leapwave
