#pragma once

#include <leapwave/mesh/any_triangulation.h>

#include <deal.II/distributed/tria.h>

/// p4est answers AnyTriangulation's queries several times faster than a DoFHandler would.
namespace leapwave {

template <int dim>
using Distributed = dealii::parallel::distributed::Triangulation<dim>;

template <int dim>
NodeNumbering number_nodes(const Distributed<dim> &triangulation, int degree);

template <int dim>
void for_each_face(const Distributed<dim> &triangulation, const FaceVisitor &visit);

template <int dim>
std::vector<Cell> plan_cells(const Distributed<dim> &triangulation, int base_level,
                             const AnyTriangulation::RuleMaker &make_rule,
                             const std::function<void()> &check);

/// deal.II tells p4est that all cells round an edge agree on its direction. In a mesh with a twist,
/// such as a Möbius strip, they cannot. This lets p4est find the directions from the vertices.
void mend_twisted_edges(Distributed<3> &coarse);

} // namespace leapwave
