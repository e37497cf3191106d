#include <leapwave/adaptation/noise_filter.h>

namespace leapwave {
namespace {

/// A mode with the phase θ a step is to keep the share p = e⁻ˢ(1 + s + s²/2 + s³/6) of itself, with
/// s = 8 (θ/cutoff)². That is 1 − O(θ⁸) for slow waves, and 0.04 at the cutoff. Leapfrog from rest
/// gives it the factors cos((j + ½)θ)/cos(θ/2). These weights sum those to (1 − p)/(Δt² λ).
std::vector<double> filter_weights(double cutoff) {
  std::vector<double> weights(static_cast<std::size_t>(26 / cutoff));
  const int n_points = 2 * static_cast<int>(weights.size());
  for (int i = 0; i < n_points; ++i) {
    const double angle = std::numbers::pi * (i + 0.5) / n_points,
                 s = 8 * std::pow(angle / cutoff, 2);
    const double kept = std::exp(-s) * (1 + s + s * s / 2 + s * s * s / 6);
    const double wanted = (1 - kept) / (2 - 2 * std::cos(angle)) * std::cos(angle / 2);
    for (std::size_t j = 0; j < weights.size(); ++j)
      weights[j] += 2 * wanted * std::cos((static_cast<double>(j) + 0.5) * angle) / n_points;
  }
  return weights;
}

/// Returns what to add to X. Working on its second time derivative leaves alone what sources and
/// boundary values hold in place.
Vector noise_correction(TimeIntegrator &free, const std::vector<double> &weights, Vector y) {
  const double square = std::pow(free.discretization.time_step, 2);
  Vector sum = combined(square * weights[0], y, 0, y);
  State at_rest;
  at_rest.add(field::staggered_velocity, Vector(y.size()));
  at_rest.add(field::displacement, std::move(y));
  free.start(0, std::move(at_rest));
  for (std::size_t j = 1; j < weights.size(); ++j) {
    free.step(0);
    mix(square * weights[j], free.displacement(), 1, sum);
  }
  return sum;
}

Vector jerk_of(const TimeIntegrator &integrator, const StepSolution &now, State later) {
  // This is short against any period on the mesh, and long against rounding.
  const double moment = 1e-2 * now.time_step;
  mix(moment, later[field::velocity], 1, later[field::displacement]);
  mix(moment, now.acceleration, 1, later[field::velocity]);
  TimeIntegrator probe(integrator.discretization, integrator.source_terms, integrator.dissipation);
  probe.start(now.time + moment, std::move(later));
  return combined(1 / moment, probe.observe(now.time + moment).acceleration, -1 / moment,
                  now.acceleration);
}

struct Correction {
  Vector shift, kick;
};

/// The time integrator must be of order 2.
Correction find_correction(const TimeIntegrator &integrator, const StepSolution &now,
                           double stable_step) {
  Vector jerk = jerk_of(integrator, now, integrator.synchronized_state(now));
  // Without local steps, the motion may take longer steps than accuracy allows the run.
  Discretization motion = integrator.discretization;
  if (motion.highest_level == 0)
    motion.time_step = std::max(motion.time_step, 0.95 * motion.bottleneck.limit);
  // The highest frequency is about 2/stable_step. A lower cutoff takes from the wave itself.
  const std::vector<double> weights =
      filter_weights(std::clamp(1.5 * motion.time_step / stable_step, 0.2, 2.));
  motion.form = Form::smooth;
  TimeIntegrator free(motion, nullptr, nullptr);
  return {noise_correction(free, weights, now.acceleration),
          noise_correction(free, weights, std::move(jerk))};
}

/// At order 4 the highest modes have a small G, so leapfrog on the same levels finds the noise.
Correction find_correction_by_leapfrog(const TimeIntegrator &integrator, const StepSolution &now,
                                       double stable_step) {
  Discretization leapfrog = integrator.discretization;
  leapfrog.scheme = TimeScheme::of_order(2);
  leapfrog.time_step /= integrator.discretization.scheme.stability_factor;
  leapfrog.bottleneck.limit /= integrator.discretization.scheme.stability_factor;
  TimeIntegrator probe(leapfrog, integrator.source_terms, integrator.dissipation);
  State state = integrator.synchronized_state(now);
  state[field::velocity] = now.true_velocity();
  probe.start(now.time, std::move(state), now.time_step);
  Correction correction =
      find_correction(probe, probe.observe(now.time),
                      stable_step / integrator.discretization.scheme.stability_factor);
  // For those modes V̄ is between 0.6 and 1 times v.
  constexpr double mean_ratio = 0.7;
  mix(0, correction.kick, mean_ratio, correction.kick);
  return correction;
}

} // namespace

State without_noise(const TimeIntegrator &integrator, const StepSolution &now, double stable_step,
                    double allowance) {
  const auto [shift, kick] = integrator.discretization.scheme.correction == 0
                                 ? find_correction(integrator, now, stable_step)
                                 : find_correction_by_leapfrog(integrator, now, stable_step);
  const Operator &op = *integrator.discretization.op;
  Vector load;
  op.stiffness(shift, load);
  State state = integrator.synchronized_state(now);
  if (op.space().dot(load, shift) + std::pow(NodalRule(op).norm(kick), 2) <=
      allowance * allowance) {
    mix(1, shift, 1, state[field::displacement]);
    mix(1, kick, 1, state[field::velocity]);
  }
  return state;
}

} // namespace leapwave
