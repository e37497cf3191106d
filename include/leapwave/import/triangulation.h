#pragma once

#include <leapwave/import/coarse_mesh.h>

#include <deal.II/grid/tria.h>

namespace leapwave {

/// Collective. A program's own triangulation, as leapwave::deal::set_mesh() describes it.
template <int dim>
CoarseMesh import_triangulation(const dealii::Triangulation<dim> &triangulation,
                                int mapping_degree);

} // namespace leapwave
