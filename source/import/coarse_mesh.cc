#include <leapwave/import/coarse_mesh.h>

#include <leapwave/base/format.h>
#include <leapwave/import/box.h>
#include <leapwave/import/generator.h>
#include <leapwave/import/mesh_file.h>
#include <leapwave/input/limits.h>
#include <leapwave/input/parameters.h>

namespace leapwave {

CoarseMesh make_coarse_mesh(const Parameters &parameters) {
  const auto &geometry = parameters.geometry;
  const int deepest = limits::deepest_level(parameters.dimension);
  const auto check_depth = [&](int level, const std::string &key) {
    if (level > deepest)
      parameters.refuse(key,
                        concat("this halves a coarse cell ", level, " times, and the limit in ",
                               parameters.dimension, "D is ", deepest, ". Use fewer cells."));
  };
  check_depth(geometry.global_refinements, "Geometry/Global refinements");
  if (geometry.shape == Shape::generator)
    return make_generated_mesh(parameters);

  CoarseMesh mesh = geometry.shape == Shape::file
                        ? read_mesh_file(geometry.file, parameters.dimension)
                        : make_box(parameters);
  check_depth(mesh.base_level, "Geometry/Cells");
  mesh.base_level += geometry.global_refinements;
  check_depth(mesh.base_level, "Geometry/Global refinements");
  return mesh;
}

} // namespace leapwave
