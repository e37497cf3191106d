#include <leapwave/import/generator.h>

#include <leapwave/base/format.h>
#include <leapwave/import/cell_map.h>
#include <leapwave/import/generator_call.h>
#include <leapwave/import/label_builder.h>
#include <leapwave/import/tidy_mesh.h>
#include <leapwave/input/parameters.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

namespace leapwave {
namespace {

/// Up to so many cells, refinement follows the manifolds; beyond, the cells' polynomials.
constexpr std::size_t max_curved_cells = 4096;

constexpr const char *arguments_key = "Geometry/Generator arguments";

template <int dim>
Point to_point(const dealii::Point<dim> &point) {
  Point result{};
  for (int d = 0; d < dim; ++d)
    result[d] = point[d];
  return result;
}

/// MappingQ's public functions compute all of a cell's nodes anew for every point.
template <int dim>
struct NodeMapping : dealii::MappingQ<dim> {
  using dealii::MappingQ<dim>::MappingQ;
  using dealii::MappingQ<dim>::compute_mapping_support_points;
};

template <int dim>
bool has_manifolds(const dealii::Triangulation<dim> &triangulation) {
  const auto ids = triangulation.get_manifold_ids();
  return std::any_of(ids.begin(), ids.end(),
                     [](auto id) { return id != dealii::numbers::flat_manifold_id; });
}

/// Returns the support points in one direction.
template <int dim>
std::vector<double> add_mapping(CoarseMesh &mesh, const dealii::Triangulation<dim> &triangulation,
                                int degree) {
  const NodeMapping<dim> mapping(degree);
  const auto hierarchic = dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(degree);
  mesh.mapping_degree = degree;
  for (const auto &cell : triangulation.active_cell_iterators()) {
    const auto nodes = mapping.compute_mapping_support_points(cell);
    for (const unsigned int i : hierarchic)
      mesh.mapping_nodes.push_back(to_point(nodes[i]));
  }
  // Neighbours with different manifolds may place the nodes of their common face differently.
  unify_shared_nodes(mesh);

  std::vector<double> support_points;
  const dealii::QGaussLobatto<1> lobatto(degree + 1);
  for (const auto &point : lobatto.get_points())
    support_points.push_back(point[0]);
  drop_straight_mapping(mesh, support_points);
  return mesh.mapping_degree > 1 ? support_points : std::vector{0.0, 1.0};
}

template <int dim>
void add_labels(CoarseMesh &mesh, const dealii::Triangulation<dim> &triangulation) {
  std::map<unsigned int, std::vector<int>> faces_of_id, cells_of_id;
  std::vector<bool> on_boundary;
  for (const auto &cell : triangulation.active_cell_iterators()) {
    cells_of_id[cell->material_id()].push_back(cell->active_cell_index());
    for (const unsigned int face : cell->face_indices()) {
      if (cell->at_boundary(face))
        faces_of_id[cell->face(face)->boundary_id()].push_back(
            static_cast<int>(on_boundary.size()));
      on_boundary.push_back(cell->at_boundary(face));
    }
  }
  LabelBuilder boundaries(on_boundary), materials(std::vector(mesh.n_cells(), true));
  for (const auto &[id, faces] : faces_of_id)
    boundaries.add_group({std::to_string(id)}, faces);
  for (const auto &[id, cells] : cells_of_id)
    materials.add_group({std::to_string(id)}, cells);
  name_bounding_planes(mesh, boundaries);
  mesh.boundaries = boundaries.finish();
  mesh.materials = materials.finish();
}

template <int dim>
CoarseMesh generate(const Parameters &parameters, const GeneratorCall &call) {
  dealii::Triangulation<dim> triangulation;
  dealii::GridGenerator::generate_from_name_and_arguments(triangulation, call.name, call.arguments);
  if (triangulation.n_levels() == 0 || triangulation.n_active_cells() == 0)
    parameters.refuse(arguments_key,
                      concat(call.name, " made no cells in ", dim, "D. ", call.usage));
  if (!triangulation.all_reference_cells_are_hyper_cube() || triangulation.has_hanging_nodes())
    parameters.refuse("Geometry/Generator", "this makes simplices or hanging nodes. Choose a "
                                            "generator of conforming quadrilaterals or hexahedra.");

  CoarseMesh mesh;
  mesh.dimension = dim;
  mesh.base_level = parameters.geometry.global_refinements;
  const bool curved = has_manifolds(triangulation);
  while (curved && mesh.base_level > 0 &&
         std::size_t{triangulation.n_active_cells()} << dim <= max_curved_cells) {
    triangulation.refine_global();
    --mesh.base_level;
  }

  for (const auto &vertex : triangulation.get_vertices())
    mesh.vertices.push_back(to_point(vertex));
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int v : cell->vertex_indices())
      mesh.cell_vertices.push_back(cell->vertex_index(v));

  const CellMap map(dim, curved
                             ? add_mapping(mesh, triangulation, std::max(3, parameters.degree + 1))
                             : std::vector{0.0, 1.0});
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (const auto nodes = cell_nodes(mesh, cell); map.orientation(nodes) != 1)
      parameters.refuse(arguments_key,
                        concat("the cell at ", to_text(mean(nodes), dim),
                               " is flat, tangled or inside out. Check the order and the sizes of "
                               "the arguments. ",
                               call.usage));
  add_labels(mesh, triangulation);
  sort_cells(mesh);
  return mesh;
}

} // namespace

CoarseMesh make_generated_mesh(const Parameters &parameters) {
  const GeneratorCall call = checked_generator_call(parameters);
  // deal.II's debug library checks the arguments too, and would end the program.
  dealii::deal_II_exceptions::disable_abort_on_exception();
  try {
    if (parameters.dimension == 1)
      return generate<1>(parameters, call);
    return parameters.dimension == 2 ? generate<2>(parameters, call)
                                     : generate<3>(parameters, call);
  } catch (const dealii::ExceptionBase &error) {
    std::ostringstream info;
    error.print_info(info);
    if (info.str().find(") not implemented") != std::string::npos)
      refuse_unknown_generator(parameters);
    parameters.refuse(arguments_key, concat("deal.II cannot make a ", call.name, " of these in ",
                                            parameters.dimension, "D. ", call.usage));
  }
}

} // namespace leapwave
