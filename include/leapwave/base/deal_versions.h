#pragma once

// All that differs between the versions of deal.II from 9.4 to 9.8, but for the build flags.

#include <deal.II/base/index_set.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/solution_transfer.h>
#if !DEAL_II_VERSION_GTE(9, 7, 0)
#include <deal.II/distributed/solution_transfer.h>
#endif

#include <boost/container/small_vector.hpp>

#include <string>
#include <vector>

namespace leapwave::deal_versions {

/// One class serves all triangulations from 9.7 on.
template <int dim, bool knows_all_cells = dim == 1>
class SolutionTransfer {
public:
  using Vector = std::conditional_t<knows_all_cells, dealii::Vector<double>,
                                    dealii::LinearAlgebra::distributed::Vector<double>>;
  using Vectors = std::vector<Vector>;

  /// The cells must be flagged, and `old` must live until interpolate() returns.
  SolutionTransfer(const dealii::DoFHandler<dim> &dofs, const Vectors &old)
      : transfer(dofs), old(old) {
    if constexpr (is_serial_class)
      transfer.prepare_for_coarsening_and_refinement(old);
    else
      transfer.prepare_for_coarsening_and_refinement(addresses(old));
  }

  void interpolate(Vectors &moved) {
    if constexpr (is_serial_class) {
      transfer.interpolate(old, moved);
    } else {
      auto targets = addresses(moved);
      transfer.interpolate(targets);
    }
  }

private:
  static auto addresses(auto &vectors) {
    std::vector<decltype(vectors.data())> result;
    for (auto &vector : vectors)
      result.push_back(&vector);
    return result;
  }

#if DEAL_II_VERSION_GTE(9, 7, 0)
  static constexpr bool is_serial_class = false;
  dealii::SolutionTransfer<dim, Vector> transfer;
#else
  static constexpr bool is_serial_class = knows_all_cells;
  std::conditional_t<knows_all_cells, dealii::SolutionTransfer<dim, Vector>,
                     dealii::parallel::distributed::SolutionTransfer<dim, Vector>>
      transfer;
#endif
  const Vectors &old;
};

/// Gives access to a cell's support points, in the hierarchic order.
template <int dim>
class MappingQ : dealii::MappingQ<dim> {
public:
  explicit MappingQ(unsigned degree) : dealii::MappingQ<dim>(degree) {}

  auto support_points(const typename dealii::Triangulation<dim>::cell_iterator &cell) const {
#if DEAL_II_VERSION_GTE(9, 8, 0)
    // The capacity is a part of deal.II's signature.
    boost::container::small_vector<dealii::Point<dim>, 200> points;
    this->compute_mapping_support_points(cell, points);
    return points;
#else
    return this->compute_mapping_support_points(cell);
#endif
  }
};

inline void reinit(dealii::AffineConstraints<double> &constraints,
                   [[maybe_unused]] const dealii::IndexSet &owned,
                   const dealii::IndexSet &relevant) {
#if DEAL_II_VERSION_GTE(9, 6, 0)
  constraints.reinit(owned, relevant);
#else
  constraints.reinit(relevant);
#endif
}

/// From arguments in the form of 9.4, which is the one that parameter files have.
inline std::string generator_arguments([[maybe_unused]] const std::string &generator,
                                       std::string arguments) {
#if DEAL_II_VERSION_GTE(9, 6, 0)
  if (generator == "cylinder_shell")
    arguments += " : false";
#endif
  return arguments;
}

} // namespace leapwave::deal_versions
