#include <leapwave/adaptation/noise_filter.h>

#include <numbers>

namespace leapwave {
namespace {

/// The coefficients of cos(jθ), j ≥ 1, in e⁻ˢ(1 + s + s²/2 + s³/6) with s = 8 (θ/cutoff)². That is
/// 1 − O(θ⁸) for slow waves, and 0.04 at the cutoff.
std::vector<double> filter_weights(double cutoff) {
  std::vector<double> weights(static_cast<std::size_t>(27 / cutoff));
  const int n_points = 2 * static_cast<int>(weights.size());
  for (int i = 0; i < n_points; ++i) {
    const double angle = std::numbers::pi * (i + 0.5) / n_points,
                 s = 8 * std::pow(angle / cutoff, 2);
    const double response = std::exp(-s) * (1 + s + s * s / 2 + s * s * s / 6);
    for (std::size_t j = 0; j < weights.size(); ++j)
      weights[j] += 2 * response * std::cos(static_cast<double>(j + 1) * angle) / n_points;
  }
  return weights;
}

/// The weighted sum of the motion Z″ = G − Q A Z from rest. It works on the acceleration, and so
/// leaves alone what sources and boundary values hold in place.
Vector mean_motion(const Space &space, const Filter &filter, double step,
                   const std::vector<double> &weights, const Vector &acceleration) {
  Vector z = combined(step * step / 2, acceleration, 0, acceleration), increment = z;
  Vector sum = space.zeros(), force = space.zeros();
  const bool has_local_steps = filter.n_dof_updates() > 0;
  const double *inverse_mass = space.inverse_mass().data();
  for (const double weight : weights) {
    space.add_stiffness(z.data(), force.data());
    if (has_local_steps) {
      vector_loops().multiply(force.size(), 1, inverse_mass, force.data(), force.data());
      filter.apply(force.data());
    }
    mix(weight, z, 1, sum);
    mix(step * step, acceleration, 1, increment);
    vector_loops().drain(z.size(), -step * step, has_local_steps ? nullptr : inverse_mass,
                         force.data(), increment.data());
    mix(1, increment, 1, z);
  }
  return sum;
}

} // namespace

void remove_noise(const Discretization &discretization, Leapfrog &leapfrog, double time,
                  double stable_step, double allowance) {
  const Space &space = *discretization.space;
  // Without local steps, the motion may take longer steps than accuracy allows the run.
  const double step =
      discretization.highest_level > 0
          ? discretization.time_step
          : std::max(discretization.time_step, 0.95 * discretization.bottleneck.limit);
  const Filter filter(discretization);
  // The highest frequency is about 2/stable_step. A lower cutoff takes from the wave itself.
  const std::vector<double> weights = filter_weights(std::clamp(1.5 * step / stable_step, 0.2, 2.));
  Instant now = leapfrog.observe(time);
  const double moment = 1e-2 * discretization.time_step;
  leapfrog.start(time + moment, combined(1, now.displacement, moment, now.velocity),
                 combined(1, now.velocity, moment, now.acceleration));
  const Vector jerk = combined(1 / moment, leapfrog.observe(time + moment).acceleration,
                               -1 / moment, now.acceleration);
  const Vector shift = mean_motion(space, filter, step, weights, now.acceleration);
  const Vector kick = mean_motion(space, filter, step, weights, jerk);
  Vector load;
  space.stiffness(shift, load);
  if (space.dot(load, shift) + std::pow(space.lumped_norm(kick), 2) <= allowance * allowance) {
    mix(1, shift, 1, now.displacement);
    mix(1, kick, 1, now.velocity);
  }
  leapfrog.start(time, std::move(now.displacement), now.velocity);
}

} // namespace leapwave
