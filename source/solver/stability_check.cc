#include <leapwave/solver/stability_check.h>

#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/solver/error_postprocessor.h>
#include <leapwave/space/lumped_norms.h>

namespace leapwave {

namespace {

/// The square of the one, and the other itself, leave room for the factors of a norm in a double.
constexpr double largest_norm = 1e140, largest_square = 1e200;
/// ‖V^{n−1/2}‖ of a mode near the CFL limit exceeds its energy norm, but never by so much.
constexpr double staggered_margin = 100;
/// ‖V̄‖ does not, but for the lumping at hanging nodes and for what transfers add.
constexpr double margin = 1.25, margin_after_mesh_changes = 1.5;
/// A rigid displacement has no energy, but each step rounds it. This allows for 10⁷ steps.
constexpr double rounding_share = 1e-8;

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

/// A mode that is beyond the CFL limit alternates from step to step, and so is not smooth in time.
std::string likely_cause(const Solution &solution, long n_mesh_changes, const Point &place,
                         bool is_smooth_in_time) {
  const Discretization &discretization = solution.discretization();
  const Medium &medium = solution.space().medium();
  const TransferKind transfer = solution.shot.settings.mesh_change.transfer;
  if (is_smooth_in_time && (n_mesh_changes == 0 || transfer == TransferKind::elliptic)) {
    const Space &space = solution.space();
    const auto gains = [&](const Cell &cell) {
      return !space.physics()
                  .warning_of_gain(medium, cell, space.geometry().centre(cell), space.dimension())
                  .empty();
    };
    if (medium.attenuation() != nullptr &&
        parallel::any(std::ranges::any_of(space.mesh().cells(), gains)))
      return "attenuation that adds energy. Lower the Quality, or raise the Shear quality.";
    if (medium.layer() != nullptr && (solution.dissipation->pml_stabilization ||
                                      medium.layer()->inner.squared_distance(place) > 0))
      return "the matched layer, which can amplify waves that run along a guide. A shorter step or "
             "more layer cells will not help. Use Boundary/Sponge width in its place.";
  }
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

void StabilityCheck::begin(Solution &solution, ErrorPostprocessor &errors) {
  const Shot &shot = solution.shot.given;
  const StepSolution &first = errors.step_solution(solution);
  // The integrator has counted the work of a lead-in.
  if (!shot.initial_displacement.is_zero() || solution.space().medium().has_dirichlet_values()) {
    supplied_energy = potential_energy(solution.op(), first.displacement());
    supplied_norm +=
        rounding_share * lumped_norm(solution.op(), first.displacement()) / first.time_step;
  }
  // Local time steps conserve the norm of Q⁻¹, in which a rough velocity on fine cells counts more.
  if (!shot.initial_velocity.is_zero() || solution.space().medium().has_dirichlet_values())
    supplied_energy += std::pow(std::ldexp(lumped_norm(solution.op(), first.velocity),
                                           solution.discretization().highest_level),
                                2) /
                       2;
  // The start takes in the force's slope, which the steps may never see if they do not resolve it.
  if (!shot.source.is_zero() || solution.space().medium().has_neumann_values())
    supplied_norm +=
        lumped_norm(solution.op(), combined(1, solution.integrator.staggered_velocity(), -1,
                                            first.true_velocity()));
  // A velocity too rough for the Gauss rule to see still counts in the lumped norm.
  explained_norm = std::sqrt(2 * energy_of(solution.estimator.norms(), first)) +
                   std::sqrt(parallel::sum(solution.integrator.squared_speed()));
}

void StabilityCheck::collect_input(TimeIntegrator &integrator) {
  const TimeIntegrator::Input input = integrator.take_input();
  std::array sums{input.distributed, input.concentrated, input.work};
  parallel::sum(sums);
  explained_norm += sums[0] + sums[1];
  supplied_norm += sums[0];
  supplied_energy += sums[2];
}

std::optional<StabilityCheck::Failure> StabilityCheck::check(Solution &solution, double time,
                                                             double expected, long n_mesh_changes) {
  TimeIntegrator &integrator = solution.integrator;
  collect_input(integrator);
  if (!(explained_norm < largest_norm))
    throw RunError(concat("At t = ", time,
                          " the data are too large: the energy would overflow. Choose other units, "
                          "or a smaller amplitude."));
  const double square = parallel::sum(integrator.squared_speed()), speed = std::sqrt(square);
  const double supplied = std::sqrt(2 * supplied_energy) + supplied_norm;
  const double allowed =
      (n_mesh_changes > 0 ? margin_after_mesh_changes : margin) * std::max(supplied, expected);
  const bool is_far_beyond = !(speed <= staggered_margin * std::max(explained_norm, expected)),
             is_finite = square < largest_square;
  // V̄ takes a sweep, but is smaller than V^{n−1/2} on average.
  if (!is_far_beyond && speed <= allowed)
    return std::nullopt;
  const double mean_speed =
      is_finite ? lumped_norm(solution.op(), integrator.observe(time).velocity) : 0;
  if (!is_far_beyond && mean_speed <= allowed)
    return std::nullopt;

  const Point place = place_of_largest(solution.space(), integrator.staggered_velocity());
  const bool is_smooth_in_time = is_finite && mean_speed > speed / 2 && mean_speed < 2 * speed;
  return Failure{concat("The run is unstable at t = ", time,
                        ": the wave has more energy than the data have put in, most near ",
                        to_text(place, solution.space().dimension()), ". The likely cause is ",
                        likely_cause(solution, n_mesh_changes, place, is_smooth_in_time)),
                 is_finite};
}

bool StabilityCheck::is_sound(const TimeIntegrator &integrator, double expected) const {
  // Of data that the run's own nodes miss altogether, nothing is known.
  const double explained = std::max(explained_norm, expected),
               speed = std::sqrt(parallel::sum(integrator.squared_speed()));
  return explained > 0 ? speed <= staggered_margin * explained : std::isfinite(speed);
}

void StabilityCheck::serialize(StateArchive &archive) {
  archive("explained_norm", explained_norm);
  // An older checkpoint has only that bound.
  if (archive.is_loading)
    supplied_norm = explained_norm;
  archive("supplied_energy", supplied_energy);
  archive("supplied_norm", supplied_norm);
}

} // namespace leapwave
