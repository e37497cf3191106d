#include <leapwave/solver/stability_check.h>

#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/solver/error_postprocessor.h>

namespace leapwave {

void StabilityCheck::begin(Solution &solution, const StepSolution &first) {
  // A velocity too rough for the Gauss rule to see still counts in the lumped norm.
  explained_norm = std::sqrt(2 * energy_of(solution.estimator.norms(), first)) +
                   std::sqrt(parallel::sum(solution.integrator.squared_speed()));
}

void StabilityCheck::collect_input(TimeIntegrator &integrator) {
  explained_norm += parallel::sum(integrator.take_input());
}

StabilityCheck::Health StabilityCheck::check(TimeIntegrator &integrator, double time,
                                             double expected) {
  // The square of the one, and the other itself, leave room for the factors of a norm in a double.
  constexpr double largest_norm = 1e140, largest_square = 1e200;
  collect_input(integrator);
  if (!(explained_norm < largest_norm))
    throw RunError(concat("At t = ", time,
                          " the data are too large: the energy would overflow. Choose other units, "
                          "or a smaller amplitude."));
  const double square = parallel::sum(integrator.squared_speed());
  if (!is_unstable(std::sqrt(square), std::max(explained_norm, expected)))
    return Health::sound;
  return square < largest_square ? Health::unstable : Health::overflowed;
}

bool StabilityCheck::is_sound(const TimeIntegrator &integrator, double expected) const {
  // Of data that the run's own nodes miss altogether, nothing is known.
  const double explained = std::max(explained_norm, expected),
               speed = std::sqrt(parallel::sum(integrator.squared_speed()));
  return explained > 0 ? !is_unstable(speed, explained) : std::isfinite(speed);
}

namespace {

Point place_of_largest(const Space &space, const Vector &values) {
  struct Peak {
    double height = -1;
    Point place{};
  } peak;

  for (std::size_t cell = 0; cell < space.mesh().n_cells(); ++cell)
    for (int c = 0; c < space.n_components(); ++c)
      for (const double *own = &values[space.offset(c)]; const Index slot : space.slots_of(cell))
        if (const double height = std::isnan(own[slot]) ? HUGE_VAL : std::abs(own[slot]);
            height > peak.height)
          peak = {height, space.geometry().centre(space.mesh().cells()[cell])};
  return std::ranges::max(parallel::gather(std::vector{peak}), {}, &Peak::height).place;
}

std::string likely_cause(const TimeIntegrator &integrator, TransferKind transfer,
                         long n_mesh_changes, const Point &place) {
  const Discretization &discretization = integrator.discretization;
  if (const LayerShape *layer = discretization.space().medium().layer();
      layer != nullptr && integrator.dissipation->pml_stabilization &&
      layer->inner.squared_distance(place) > 0)
    return "waves that strata or fine cells guide into the matched layer, which can amplify those. "
           "Raise Boundary/Matched layer cells, or use Boundary/Sponge width in its place.";
  if (n_mesh_changes > 0 && transfer == TransferKind::staggered)
    return "the staggered transfer, which adds energy at mesh changes. Set Mesh change/Transfer = "
           "elliptic or synchronized.";
  if (discretization.highest_level > 0 && discretization.damping < LocalStepDamping::least_damping)
    return "too little damping of the local steps, which leaves narrow unstable ranges of the time "
           "step. Set Local time stepping/Damping = auto.";
  if (n_mesh_changes > 0 && transfer == TransferKind::synchronized)
    return "interpolation at frequent mesh changes. Set Mesh change/Transfer = elliptic, or "
           "lengthen Mesh change/Interval.";
  return "a time step too close to the stability limit. Shorten Time/Step, or lower Time/Courant "
         "number.";
}

} // namespace

std::string describe_instability(const TimeIntegrator &integrator, TransferKind transfer,
                                 double time, long n_mesh_changes) {
  const Space &space = integrator.discretization.space();
  const Point place = place_of_largest(space, integrator.staggered_velocity());
  return concat("The run is unstable at t = ", time,
                ": the velocity has grown far beyond what the data can explain, most near ",
                to_text(place, space.dimension()), ". The likely cause is ",
                likely_cause(integrator, transfer, n_mesh_changes, place));
}

} // namespace leapwave
