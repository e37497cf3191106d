#include "deal_cells.h"

#include <leapwave/import/assembly.h>
#include <leapwave/import/label_builder.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

namespace leapwave {
namespace {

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

} // namespace

template <int dim>
void add_cells(CoarseMesh &mesh, const dealii::Triangulation<dim> &triangulation) {
  mesh.dimension = dim;
  for (const auto &vertex : triangulation.get_vertices())
    mesh.vertices.push_back(from_deal_point(vertex));
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int v : cell->vertex_indices())
      mesh.cell_vertices.push_back(cell->vertex_index(v));
  add_labels(mesh, triangulation);
}

template void add_cells(CoarseMesh &, const dealii::Triangulation<1> &);
template void add_cells(CoarseMesh &, const dealii::Triangulation<2> &);
template void add_cells(CoarseMesh &, const dealii::Triangulation<3> &);

std::optional<Point> finish_mapping(CoarseMesh &mesh) {
  if (mesh.mapping_degree > 1) {
    // Neighbours with different manifolds may place the nodes of their common face differently.
    unify_shared_nodes(mesh);
    drop_straight_mapping(mesh, lobatto(mesh.mapping_degree + 1).points);
  }
  const CellMap map(mesh.dimension, lobatto(mesh.mapping_degree + 1).points);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (const auto nodes = cell_nodes(mesh, cell); map.orientation(nodes) != 1)
      return mean(nodes);
  return std::nullopt;
}

} // namespace leapwave
