#include <leapwave/import/coarse_mesh.h>

#include <leapwave/base/format.h>
#include <leapwave/import/box.h>
#include <leapwave/import/generator.h>
#include <leapwave/import/mesh_file.h>
#include <leapwave/import/pinches.h>
#include <leapwave/input/limits.h>
#include <leapwave/input/parameters.h>

namespace leapwave {

CoarseMesh make_coarse_mesh(const Parameters &parameters, double memory) {
  const auto &geometry = parameters.geometry;
  const int deepest = limits::deepest_level(parameters.dimension);
  const auto check_depth = [&](int level, const std::string &key) {
    if (level > deepest)
      parameters.refuse(key,
                        concat("this halves a coarse cell ", level, " times, and the limit in ",
                               parameters.dimension, "D is ", deepest, ". Use fewer cells."));
  };
  check_depth(geometry.global_refinements, "Geometry/Global refinements");
  const MeshLimits mesh_limits(memory);
  if (geometry.shape == Shape::generator) {
    CoarseMesh mesh = make_generated_mesh(parameters);
    const std::string origin = "The mesh of the generator " + geometry.generator;
    mesh_limits.check_cells(mesh.n_cells(), origin);
    refuse_pinched_cells(mesh, origin);
    return mesh;
  }

  CoarseMesh mesh = geometry.shape == Shape::file
                        ? read_mesh_file(geometry.file, parameters.dimension, mesh_limits)
                        : make_box(parameters, mesh_limits);
  if (geometry.shape == Shape::file)
    refuse_pinched_cells(mesh, geometry.file.string());
  check_depth(mesh.base_level, "Geometry/Cells");
  mesh.base_level += geometry.global_refinements;
  check_depth(mesh.base_level, "Geometry/Global refinements");
  return mesh;
}

} // namespace leapwave
