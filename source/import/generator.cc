#include <leapwave/import/generator.h>

#include "deal_cells.h"

#include <leapwave/base/deal_versions.h>
#include <leapwave/base/format.h>

#include <leapwave/import/assembly.h>
#include <leapwave/problem/settings.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

namespace leapwave {
namespace {

/// Up to so many cells, refinement follows the manifolds; beyond, the cells' polynomials.
constexpr std::size_t max_curved_cells = 4096;

constexpr const char *arguments_key = "Geometry/Generator arguments";

template <int dim>
CoarseMesh generate(const ImportSettings &settings, const GeneratorCall &call) {
  dealii::Triangulation<dim> triangulation;
  dealii::GridGenerator::generate_from_name_and_arguments(
      triangulation, call.name, deal_versions::generator_arguments(call.name, call.arguments));
  if (triangulation.n_levels() == 0 || triangulation.n_active_cells() == 0)
    settings.keys.refuse(arguments_key,
                         concat(call.name, " made no cells in ", dim, "D. ", call.usage));
  if (!triangulation.all_reference_cells_are_hyper_cube() || triangulation.has_hanging_nodes())
    settings.keys.refuse("Geometry/Generator",
                         "this makes simplices or hanging nodes. Choose a "
                         "generator of conforming quadrilaterals or hexahedra.");

  CoarseMesh mesh;

  mesh.base_level = settings.geometry.global_refinements;
  const bool curved = has_manifolds(triangulation);
  while (curved && mesh.base_level > 0 &&
         std::size_t{triangulation.n_active_cells()} << dim <= max_curved_cells) {
    triangulation.refine_global();
    --mesh.base_level;
  }

  add_cells(mesh, triangulation);
  if (curved) {
    mesh.mapping_degree = std::max(3, settings.degree + 1);
    const NodeMapping<dim> mapping(mesh.mapping_degree);
    for (const auto &cell : triangulation.active_cell_iterators())
      std::ranges::copy(mapping.nodes(cell), std::back_inserter(mesh.mapping_nodes));
  }
  if (const std::optional<Point> centre = finish_mapping(mesh))
    settings.keys.refuse(arguments_key,
                         concat("the cell at ", to_text(*centre, dim),
                                " is flat, tangled or inside out. Check the order and the sizes of "
                                "the arguments. ",
                                call.usage));
  sort_cells(mesh);
  return mesh;
}

} // namespace

CoarseMesh make_generated_mesh(const ImportSettings &settings) {
  const GeneratorCall call = checked_generator_call(settings);
  // deal.II's debug library checks the arguments too, and would end the program.
  dealii::deal_II_exceptions::disable_abort_on_exception();
  try {
    if (settings.dimension == 1)
      return generate<1>(settings, call);
    return settings.dimension == 2 ? generate<2>(settings, call) : generate<3>(settings, call);
  } catch (const dealii::ExceptionBase &error) {
    std::ostringstream info;
    error.print_info(info);
    if (info.str().find(") not implemented") != std::string::npos)
      refuse_unknown_generator(settings);
    settings.keys.refuse(arguments_key, concat("deal.II cannot make a ", call.name, " of these in ",
                                               settings.dimension, "D. ", call.usage));
  }
}

} // namespace leapwave
