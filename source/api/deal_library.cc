#include "case_state.h"

#include <leapwave/base/format.h>
#include <leapwave/deal/dof_handler_adapter.h>
#include <leapwave/import/triangulation.h>
#include <leapwave/solver/error_postprocessor.h>

namespace leapwave {

struct DealAccess {
  static Case::State &state(Case &problem) { return *problem.state; }
  static const Moment &moment(const StepView &step) { return step.moment; }
};

namespace deal {

template <int dim>
void set_mesh(Case &problem, const dealii::Triangulation<dim> &triangulation,
              unsigned mapping_degree) {
  DealAccess::state(problem).mesh =
      import_triangulation(triangulation, static_cast<int>(mapping_degree));
  problem.set("Dimension", dim);
}

template <int dim>
Fields<dim> fields(const StepView &step) {
  const Moment &moment = DealAccess::moment(step);
  const Space &space = moment.solution.space();
  if (space.dimension() != dim)
    throw InputError(
        concat("fields<", dim, ">() is called on a case of Dimension ", space.dimension(), "."));
  if (!moment.solution.adapter)
    moment.solution.adapter = std::make_shared<const DoFHandlerAdapter<dim>>(space);
  const auto adapter =
      std::static_pointer_cast<const DoFHandlerAdapter<dim>>(moment.solution.adapter);
  const StepSolution &now = moment.errors.step_solution(moment.solution);
  Fields<dim> result{adapter->discretization(), adapter->to_deal(space, now.displacement()),
                     adapter->to_deal(space, now.true_velocity()), adapter};
  return result;
}

template <int dim>
void set_estimator(Case &problem, Estimator<dim> estimator) {
  auto &state = DealAccess::state(problem);
  state.estimator = nullptr;
  if (estimator)
    state.estimator = [estimator](const Space &space) { return plug_in<dim>(space, estimator); };
  state.estimator_dimension = dim;
}

#define LEAPWAVE_INSTANTIATE(dim)                                                                  \
  template void set_mesh<dim>(Case &, const dealii::Triangulation<dim> &, unsigned);               \
  template Fields<dim> fields<dim>(const StepView &);                                              \
  template void set_estimator<dim>(Case &, Estimator<dim>)
LEAPWAVE_INSTANTIATE(1);
LEAPWAVE_INSTANTIATE(2);
LEAPWAVE_INSTANTIATE(3);

} // namespace deal
} // namespace leapwave
