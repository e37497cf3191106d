#pragma once

#include <leapwave/leapwave.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

/// leapwave in deal.II's own types, for `dim` from 1 to 3. Link the CMake target leapwave::deal.
/// All ranks must make the same calls.
namespace leapwave::deal {

/// Has its ghost values, and obeys the constraints.
using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

/// Sets the case's Dimension, and takes the place of its Geometry/Shape. The triangulation may be
/// serial and alike on all ranks, shared or distributed, and is not needed after the call.
///
/// The level of its coarsest active cell becomes level 0, and no mesh of the run is coarser than it
/// anywhere. Its material and boundary ids are the names that parameters use. Manifolds are
/// followed by polynomials of `mapping_degree`. Throws an InputError for a mesh that cannot be
/// used.
template <int dim>
void set_mesh(Case &problem, const dealii::Triangulation<dim> &triangulation,
              unsigned mapping_degree = 4);

/// FE_Q on the run's present triangulation, with its hanging-node constraints. With Physics =
/// elastic the element is an FESystem of `dim` of those.
template <int dim>
struct Discretization {
  const dealii::DoFHandler<dim> &dof_handler;
  const dealii::Mapping<dim> &mapping;
  const dealii::AffineConstraints<double> &constraints;
};

/// U and v at one step. It stays valid for as long as it is kept, while the Session lasts. A copy
/// of a vector needs update_ghost_values().
template <int dim>
struct Fields : Discretization<dim> {
  Vector displacement, velocity;
  /// Keeps alive what the references point to.
  std::shared_ptr<const void> owner;
};

/// Throws an InputError if the case has another dimension.
template <int dim>
Fields<dim> fields(const StepView &step);

/// ‖c∇x‖ and ‖x‖, both with the weight w. In a solid the first is the root of ∫ σ : ε. The value is
/// the order σ of a residual estimator.
enum class Norm { energy = 1, l2 = 2 };

enum class Condition { none, dirichlet, neumann, absorbing };

/// c, and the weight w of the elliptic operator 𝒜u = −w⁻¹ div(w c² ∇u). In a solid, v_p and the
/// density.
struct Material {
  double speed, weight;
};

/// X is the discrete solution of 𝒜 R = W. An estimator is to tell how far it lies from R.
template <int dim>
struct EllipticProblem : Discretization<dim> {
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  const Vector &x, &w;
  Norm norm;
  /// Take a point on a face a little inside the cell, as the medium may jump there.
  std::function<Material(const Cell &cell, const dealii::Point<dim> &point)> material;
  /// `none` for a face inside the domain.
  std::function<Condition(const Cell &cell, unsigned face)> condition;
  /// v_s, or 0 unless Physics = elastic.
  std::function<double(const Cell &cell, const dealii::Point<dim> &point)> shear_speed{};
};

/// Returns an entry for each active cell, of which only those of the locally owned ones are read.
/// The root of the sum of their squares is E(X), the estimate of ‖R − X‖.
template <int dim>
using Estimator = std::function<dealii::Vector<double>(const EllipticProblem<dim> &)>;

/// Every E in both bounds, in marking and in the snapshots then comes from `estimator`, unscaled.
template <int dim>
void set_estimator(Case &problem, Estimator<dim> estimator);

} // namespace leapwave::deal
