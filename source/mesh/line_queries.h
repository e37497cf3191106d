#pragma once

#include <leapwave/mesh/any_triangulation.h>

#include <deal.II/distributed/shared_tria.h>

/// These are forest_queries.h's queries in 1D, where cells run from left to right.
namespace leapwave {

using Line = dealii::parallel::shared::Triangulation<1>;

NodeNumbering number_nodes(const Line &line, int degree);
void for_each_face(const Line &line, const FaceVisitor &visit);
std::vector<Cell> plan_cells(const Line &line, int base_level,
                             const AnyTriangulation::RuleMaker &make_rule,
                             const std::function<void()> &check);

/// Gives each rank a run of cells with an equal sum of weights, which may be empty. deal.II's
/// z-order would respect neither the weights nor the trees' order.
void spread_line(Line &line, const std::vector<int> &weights);

} // namespace leapwave
