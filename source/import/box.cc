#include <leapwave/import/box.h>

#include <leapwave/base/format.h>
#include <leapwave/import/label_builder.h>
#include <leapwave/problem/settings.h>

#include <bit>

namespace leapwave {
namespace {

using Index = std::array<int, 3>;

void add_vertices(CoarseMesh &mesh, const Index &n_trees, const Point &lower, const Point &upper) {
  Index n_vertices{1, 1, 1};
  for (int d = 0; d < mesh.dimension; ++d)
    n_vertices[d] = n_trees[d] + 1;
  mesh.vertices.reserve(std::size_t{1} * n_vertices[0] * n_vertices[1] * n_vertices[2]);
  const auto coordinate = [&](int d, int i) {
    return d < mesh.dimension ? std::lerp(lower[d], upper[d], 1.0 * i / n_trees[d]) : 0.0;
  };
  for (int k = 0; k < n_vertices[2]; ++k)
    for (int j = 0; j < n_vertices[1]; ++j)
      for (int i = 0; i < n_vertices[0]; ++i)
        mesh.vertices.push_back({coordinate(0, i), coordinate(1, j), coordinate(2, k)});
}

void add_tree(CoarseMesh &mesh, const Index &n_trees, const Index &at) {
  for (int v = 0; v < 1 << mesh.dimension; ++v) {
    int vertex = 0;
    for (int d = mesh.dimension - 1; d >= 0; --d)
      vertex = vertex * (n_trees[d] + 1) + at[d] + (v >> d & 1);
    mesh.cell_vertices.push_back(vertex);
  }
  for (int d = 0; d < mesh.dimension; ++d) {
    mesh.boundaries.of_entity.push_back(at[d] == 0 ? 2 * d : -1);
    mesh.boundaries.of_entity.push_back(at[d] == n_trees[d] - 1 ? 2 * d + 1 : -1);
  }
}

/// Halving the longest side again and again gives the Morton order, for any counts.
void add_trees(CoarseMesh &mesh, const Index &n_trees, Index first, Index size) {
  int longest = 0;
  for (int d = 1; d < mesh.dimension; ++d)
    if (size[d] >= size[longest])
      longest = d;
  const int length = size[longest];
  if (length == 1)
    return add_tree(mesh, n_trees, first);
  size[longest] = length / 2;
  add_trees(mesh, n_trees, first, size);
  first[longest] += length / 2;
  size[longest] = length - length / 2;
  add_trees(mesh, n_trees, first, size);
}

} // namespace

CoarseMesh make_box(const ImportSettings &settings, const MeshLimits &limits) {
  const auto &geometry = settings.geometry;
  CoarseMesh mesh;
  mesh.dimension = settings.dimension;

  unsigned long all_bits = 0;
  for (int d = 0; d < mesh.dimension; ++d)
    all_bits |= geometry.cells[d];
  mesh.base_level = std::countr_zero(all_bits);

  double total = 1;
  for (int d = 0; d < mesh.dimension; ++d)
    total *= static_cast<double>(geometry.cells[d] >> mesh.base_level);
  if (total > static_cast<double>(limits.cells))
    settings.keys.refuse("Geometry/Cells",
                         concat("this needs ", total, " coarse cells, and ",
                                limits.describe(limits.cells),
                                ". Use fewer cells, or counts that share a power ",
                                "of two, which is divided out."));

  Index n_trees{1, 1, 1};
  for (int d = 0; d < mesh.dimension; ++d)
    n_trees[d] = static_cast<int>(geometry.cells[d] >> mesh.base_level);
  const auto n_cells = static_cast<std::size_t>(total);
  add_vertices(mesh, n_trees, geometry.lower, geometry.upper);
  mesh.cell_vertices.reserve(n_cells << mesh.dimension);
  mesh.boundaries.of_entity.reserve(n_cells * 2 * mesh.dimension);
  add_trees(mesh, n_trees, {0, 0, 0}, n_trees);

  for (int face = 0; face < 2 * mesh.dimension; ++face)
    mesh.boundaries.names.push_back({plane_name(face), {face}});
  for (int face = 0; face < 2 * mesh.dimension; ++face)
    mesh.boundaries.names.push_back({std::to_string(face), {face}});
  mesh.materials = {std::vector<int>(n_cells, 0), {{"0", {0}}}};
  return mesh;
}

} // namespace leapwave
