#pragma once

#include <leapwave/mesh/any_triangulation.h>

#include <deal.II/distributed/shared_tria.h>

/// The queries of forest_queries.h for a triangulation in 1D, whose cells run from left to right.
namespace leapwave {

using Line = dealii::parallel::shared::Triangulation<1>;

NodeNumbering number_nodes(const Line &line, int degree);
void for_each_face(const Line &line, const FaceVisitor &visit);
std::vector<Cell> plan_cells(const Line &line, int base_level,
                             const AnyTriangulation::RuleMaker &make_rule,
                             const std::function<void()> &check);

/// Gives each rank a stretch of cells with an equal sum of weights; empty for equal ones. deal.II's
/// own z-order would take neither the weights nor the order of the trees.
void spread_line(Line &line, const std::vector<int> &weights);

} // namespace leapwave
