#pragma once

#include <leapwave/base/deal_point.h>
#include <leapwave/base/deal_versions.h>
#include <leapwave/import/cell_map.h>

#include <deal.II/fe/fe_tools.h>
#include <deal.II/grid/tria.h>

/// Generators and a program's own triangulation share this code.
namespace leapwave {

/// Gives the images of a cell's Gauss–Lobatto points, x running fastest. MappingQ's public
/// functions compute all of those anew for every point.
template <int dim>
class NodeMapping {
public:
  explicit NodeMapping(int degree)
      : mapping(degree),
        hierarchic(dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(degree)) {}

  std::vector<Point> nodes(const typename dealii::Triangulation<dim>::cell_iterator &cell) const {
    const auto points = mapping.support_points(cell);
    std::vector<Point> result;
    for (const unsigned i : hierarchic)
      result.push_back(from_deal_point(points[i]));
    return result;
  }

private:
  deal_versions::MappingQ<dim> mapping;
  std::vector<unsigned> hierarchic;
};

template <int dim>
bool has_manifolds(const dealii::Triangulation<dim> &triangulation) {
  return std::ranges::any_of(triangulation.get_manifold_ids(),
                             [](auto id) { return id != dealii::numbers::flat_manifold_id; });
}

/// Takes the vertices, cells and ids of a conforming triangulation's active cells.
template <int dim>
void add_cells(CoarseMesh &mesh, const dealii::Triangulation<dim> &triangulation);

/// Makes neighbours agree on their mapping nodes, and drops those if no cell is curved. Returns the
/// centre of a cell that is flat, tangled or inside out, if there is one.
std::optional<Point> finish_mapping(CoarseMesh &mesh);

} // namespace leapwave
