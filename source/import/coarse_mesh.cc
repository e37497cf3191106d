#include <leapwave/import/coarse_mesh.h>

#include <leapwave/base/format.h>
#include <leapwave/base/tensor_product.h>
#include <leapwave/import/box.h>
#include <leapwave/import/cell_map.h>
#include <leapwave/import/generator.h>
#include <leapwave/import/mesh_file.h>
#include <leapwave/problem/limits.h>
#include <leapwave/problem/settings.h>

namespace leapwave {

Box bounding_box_as_given(const CoarseMesh &mesh) {
  if (mesh.layer)
    return mesh.layer->inner;
  Box box = Box::around(mesh.vertices);
  if (mesh.mapping_degree == 1)
    return box;
  // A curved face bulges out between its nodes. An odd count has the middle, where it mostly does.
  constexpr int n = 9;
  const int dimension = mesh.dimension;
  const CellMap map = CellMap::of_degree(dimension, mesh.mapping_degree);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < 2 * dimension; ++face)
      if (mesh.boundaries.of_entity[2UL * dimension * cell + face] >= 0)
        for (const std::vector<Point> nodes = cell_nodes(mesh, cell);
             const int point : points_on_face(dimension, n, face)) {
          const auto [i, j, k] = grid_position(point, n);
          box.include(map.position(nodes, {i / (n - 1.), j / (n - 1.), k / (n - 1.)}));
        }
  return box;
}

CoarseMesh make_coarse_mesh(const ImportSettings &settings, double memory) {
  const auto &geometry = settings.geometry;
  const int deepest = limits::deepest_level(settings.dimension);
  const auto check_depth = [&](int level, const std::string &key) {
    if (level > deepest)
      settings.keys.refuse(key,
                           concat("this halves a coarse cell ", level, " times, and the limit in ",
                                  settings.dimension, "D is ", deepest, ". Use fewer cells."));
  };
  check_depth(geometry.global_refinements, "Geometry/Global refinements");
  const MeshLimits mesh_limits(memory);
  if (geometry.shape == Shape::generator) {
    CoarseMesh mesh = make_generated_mesh(settings);
    const std::string origin = "The mesh of the generator " + geometry.generator;
    mesh_limits.check_cells(mesh.n_cells(), origin);
    refuse_pinched_cells(mesh, origin);
    return mesh;
  }

  CoarseMesh mesh = geometry.shape == Shape::file
                        ? read_mesh_file(geometry.file, settings.dimension, mesh_limits)
                        : make_box(settings, mesh_limits);
  if (geometry.shape == Shape::file)
    refuse_pinched_cells(mesh, geometry.file.string());
  check_depth(mesh.base_level, "Geometry/Cells");
  mesh.base_level += geometry.global_refinements;
  check_depth(mesh.base_level, "Geometry/Global refinements");
  return mesh;
}

} // namespace leapwave
