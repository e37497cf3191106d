#pragma once

#include <leapwave/import/coarse_mesh.h>

#include <deal.II/grid/tria.h>

namespace leapwave {

/// Collective. leapwave::deal::set_mesh() states what the triangulation must satisfy.
template <int dim>
CoarseMesh import_triangulation(const dealii::Triangulation<dim> &triangulation,
                                int mapping_degree);

} // namespace leapwave
