#include <leapwave/adaptation/noise_filter.h>

#include <numbers>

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

/// What to add to X, given its second derivative in time. Working on that, and not on X, leaves
/// alone what sources and boundary values hold in place.
Vector noise_correction(const Space &space, const Filter &filter, double step,
                        const std::vector<double> &weights, Vector y) {
  const Index n_unfused = space.n_slots(unfused_tier);
  Vector sum = combined(step * step * weights[0], y, 0, y), accumulator = space.zeros(),
         velocity(n_unfused);
  for (std::size_t j = 1; j < weights.size(); ++j) {
    // A step without sources or damping.
    sweep(space, step, y, accumulator);
    filter.apply(accumulator.data());
    vector_loops().leap(n_unfused, step, accumulator.data(), velocity.data(), y.data());
    mix(step * step * weights[j], y, 1, sum);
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
  const Instant now = leapfrog.observe(time);
  const double moment = 1e-2 * discretization.time_step;
  leapfrog.start(time + moment, combined(1, now.displacement(), moment, now.velocity),
                 combined(1, now.velocity, moment, now.acceleration));
  const Vector jerk = combined(1 / moment, leapfrog.observe(time + moment).acceleration,
                               -1 / moment, now.acceleration);
  const Vector shift = noise_correction(space, filter, step, weights, now.acceleration);
  const Vector kick = noise_correction(space, filter, step, weights, jerk);
  Vector load;
  space.stiffness(shift, load);
  const double share =
      space.dot(load, shift) + std::pow(space.lumped_norm(kick), 2) <= allowance * allowance ? 1
                                                                                             : 0;
  leapfrog.start(time, combined(1, now.displacement(), share, shift),
                 combined(1, now.velocity, share, kick));
}

} // namespace leapwave
