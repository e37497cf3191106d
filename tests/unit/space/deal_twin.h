#pragma once

#include "problem.h"

#include <leapwave/base/parallel.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>

#include <set>

namespace leapwave {

using Deformation = Point (*)(const Point &);

inline Point straight(const Point &p) {
  return p;
}
inline Point sheared(const Point &p) {
  return {p[0] + 0.3 * p[1], 1.2 * p[1] + 0.2 * p[2], p[2]};
}
/// Of degree 2, so that both libraries hold it exactly.
inline Point bent(const Point &p) {
  return {p[0] + 0.15 * p[1] * p[1], p[1] + 0.1 * p[0] * (p[0] + p[2]),
          p[2] * (1 + 0.1 * p[0] * p[1])};
}

/// Two unit cubes side by side, deformed. The second numbers its corners after a rotation, which
/// takes its axis d to the direction |axes[d]| − 1, reversed if that entry is negative.
inline CoarseMesh two_cubes(int dimension, Deformation deform,
                            const std::array<int, 3> &axes = {1, 2, 3}) {
  CoarseMesh mesh;
  mesh.dimension = dimension;
  mesh.mapping_degree = 2;
  for (int i = 0; i < 3 << (dimension - 1); ++i)
    mesh.vertices.push_back(deform({1. * (i % 3), 1. * (i / 3 & 1), 1. * (i / 3 >> 1)}));
  for (int cube = 0; cube < 2; ++cube) {
    const auto place = [&](int number, int n) {
      Point point{1. * cube};
      for (int d = 0; d < dimension; ++d, number /= n) {
        const int axis = cube == 0 ? d + 1 : axes[d];
        const double along = number % n / (n - 1.);
        point[std::abs(axis) - 1] += axis > 0 ? along : 1 - along;
      }
      return point;
    };
    for (int corner = 0; corner < 1 << dimension; ++corner)
      mesh.cell_vertices.push_back(static_cast<int>(dot(place(corner, 2), {1, 3, 6})));
    for (int node = 0; node < power(3, dimension); ++node)
      mesh.mapping_nodes.push_back(deform(place(node, 3)));
    for (int face = 0; face < 2 * dimension; ++face) {
      const int centre = power(3, dimension) / 2 + (face % 2 * 2 - 1) * power(3, face / 2);
      mesh.boundaries.of_entity.push_back(place(centre, 3)[0] == 1 ? -1 : 0);
    }
  }
  mesh.boundaries.names = {{"0", {0}}};
  mesh.materials = {{0, 0}, {{"0", {0}}}};
  return mesh;
}

/// The rotations of the square or the cube, as two_cubes() takes them.
inline std::vector<std::array<int, 3>> rotations(int dimension) {
  if (dimension == 2)
    return {{1, 2, 3}, {2, -1, 3}, {-1, -2, 3}, {-2, 1, 3}};
  std::vector<std::array<int, 3>> all;
  for (const int x : {1, 2, 3, -1, -2, -3})
    for (const int y : {1, 2, 3, -1, -2, -3})
      if (std::abs(x) != std::abs(y)) {
        const int z = 6 - std::abs(x) - std::abs(y);
        const bool is_cyclic = std::abs(y) == std::abs(x) % 3 + 1;
        all.push_back({x, y, (x * y > 0) == is_cyclic ? z : -z});
      }
  return all;
}

/// The same mesh and space in deal.II's own classes, whole on every rank. Nodes and cells are
/// matched by place, so that nothing of our numbering enters.
template <int dim>
struct DealTwin {
  using Key = std::array<long, 3>;

  static Key key(const Point &p) {
    const auto rounded = [](double x) { return std::lround(x * 1e6 + 0.123); };
    return {rounded(p[0]), rounded(p[1]), rounded(p[2])};
  }
  static Point ours(const dealii::Point<dim> &p) { return {p[0], p[1], dim == 3 ? p[dim - 1] : 0}; }

  DealTwin(const Space &space, Deformation deform)
      : deform(deform), element(space.degree()), dofs(cells) {
    std::vector<unsigned> counts(dim, 1);
    dealii::Point<dim> corner;
    for (int d = 0; d < dim; ++d)
      corner[d] = counts[d] = d == 0 ? 2 : 1;
    dealii::GridGenerator::subdivided_hyper_rectangle(cells, counts, {}, corner);
    while (flag_towards(space.mesh()))
      cells.execute_coarsening_and_refinement();
    set_up();
  }

  /// Flags each cell that is not one of the mesh's for refinement.
  bool flag_towards(const Mesh &mesh) {
    std::set<Key> centres;
    for (const Cell &cell : parallel::gather(mesh.cells()))
      centres.insert(key(mesh.geometry().centre(cell)));
    bool any = false;
    for (const auto &cell : cells.active_cell_iterators())
      if (!centres.contains(key(deform(ours(cell->center())))) &&
          cell->level() < mesh.finest_level()) {
        cell->set_refine_flag();
        any = true;
      }
    return any;
  }

  void set_up() {
    mapping.initialize(
        dealii::MappingQ<dim>(1), cells,
        [&](const auto &, const dealii::Point<dim> &p) {
          dealii::Point<dim> image;
          for (int d = 0; d < dim; ++d)
            image[d] = deform(ours(p))[d];
          return image;
        },
        false);
    dofs.distribute_dofs(element);
    constraints.clear();
    dealii::DoFTools::make_hanging_node_constraints(dofs, constraints);
    constraints.close();
    points.resize(dofs.n_dofs());
    dealii::DoFTools::map_dofs_to_support_points(mapping, dofs, points);
  }

  dealii::Vector<double> sample(double (*function)(const Point &)) const {
    dealii::Vector<double> x(dofs.n_dofs());
    for (unsigned i = 0; i < x.size(); ++i)
      x[i] = function(ours(points[i]));
    constraints.distribute(x);
    return x;
  }

  /// The largest difference at our DoFs, over the largest value.
  double mismatch(const dealii::Vector<double> &theirs, const Space &space, const Vector &x) const {
    std::map<Key, double> at;
    for (unsigned i = 0; i < theirs.size(); ++i)
      if (!constraints.is_constrained(i))
        at[key(ours(points[i]))] = theirs[i];
    const NodePoints nodes(space);
    double largest = std::ssize(at) == space.n_dofs() ? 0 : HUGE_VAL;
    for (Index slot = 0; slot < x.size(); ++slot)
      if (const auto found = at.find(key(nodes[slot])); space.valences()[slot] > 0)
        largest =
            std::max(largest, found == at.end() ? HUGE_VAL : std::abs(x[slot] - found->second));
    return parallel::max(largest) / theirs.linfty_norm();
  }

  Deformation deform;
  dealii::Triangulation<dim> cells;
  dealii::MappingQCache<dim> mapping{2};
  dealii::FE_Q<dim> element;
  dealii::DoFHandler<dim> dofs;
  dealii::AffineConstraints<double> constraints;
  std::vector<dealii::Point<dim>> points;
};

} // namespace leapwave
