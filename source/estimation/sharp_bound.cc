#include <leapwave/estimation/formula_quadrature.h>
#include <leapwave/estimation/sharp_bound.h>

namespace leapwave {
namespace {

using Role = Functionals::Role;

/// S = U + Δt²/6 G, the value of the cubic B-spline through the Uⁿ.
Combination spline(const Instant &now, double time_step) {
  return {now.displacement(), time_step * time_step / 6, now.acceleration};
}

Combination applied_spline(const Instant &now, double time_step) {
  return {now.applied_displacement, time_step * time_step / 6, now.applied_acceleration()};
}

/// τ = ∫₀¹ ‖L + z Δt²/6 A G‖ dz. The integrand is convex, so the trapezoid rule lies above it.
double time_integrand(const Norms &norms, const Instant &now, double applied_norm) {
  const double weight = now.time_step * now.time_step / 6;
  if (!now.filter_defect)
    return weight / 2 * applied_norm;
  constexpr int n_panels = 8;
  const Products products =
      norms.products(Norm::l2, *now.filter_defect, now.applied_acceleration());
  double sum = 0;
  for (int i = 0; i <= n_panels; ++i)
    sum += (i % n_panels == 0 ? 0.5 : 1) * norm_of_sum(products, 1, weight * i / n_panels);
  return sum / n_panels;
}

/// The mean of ‖F_lin − f‖ over the step that ends now.
double data_mean(DataError &data, const Instant &now, bool is_sampled) {
  // At this point s(1 − s), the shape of the error in time, has its mean value.
  static const Rule one_point{{gauss(2).points[0]}, {1}};
  const Rule &rule = is_sampled ? one_point : rule_of_a_step();
  std::vector<DataError::Sample> samples;
  for (const double s : rule.points)
    samples.push_back({s, s});
  const std::vector<double> distances = data.distances(now.time - now.time_step, now.time, samples);
  double mean = 0;
  for (std::size_t i = 0; i < distances.size(); ++i)
    mean += rule.weights[i] * distances[i];
  return mean;
}

/// ‖R X − formula‖. `applied` gives A X, and is called only once X is no longer held as a whole.
double reconstructed_distance(Functionals &functionals, const Combination &x,
                              const std::function<Vector()> &applied, const Formula &formula,
                              double time, Norm norm) {
  const auto distance = [&](const Norms &norms, const Vector &function) {
    if (formula.is_zero())
      return norms.norm(norm, function);
    const Distance both =
        distance_to(norms.space(), function, formula, time, norm == Norm::energy, norms.left_out());
    return norm == Norm::energy ? both.energy : both.l2;
  };
  if (!functionals.reconstructs()) {
    const double direct = distance(functionals.norms, x.formed());
    return direct + functionals.measure(x, applied(), norm, Role::spline).sharp;
  }
  const Reconstruction &high = functionals.reconstruction();
  const Vector function = x.formed();
  return distance(high.norms, combined(1, high.correction(function, applied()), 1,
                                       high.embedding.raise(function)));
}

} // namespace

void SharpAccount::begin(Estimator &estimator, const Instant &first) {
  const Space &space = estimator.space();
  const Parameters::Equation &equation = space.domain().parameters.equation;
  const Combination start = spline(first, first.time_step);
  const auto apply_to_start = [&] {
    Vector applied = space.apply(first.acceleration);
    mix(1, first.applied_displacement, start.factor, applied);
    return applied;
  };
  const double of_displacement =
      reconstructed_distance(estimator.functionals, start, apply_to_start,
                             equation.initial_displacement, first.time, Norm::energy);
  const double of_velocity = reconstructed_distance(
      estimator.functionals, first.velocity, [&] { return space.apply(first.velocity); },
      equation.initial_velocity, first.time, Norm::l2);
  total.initial = std::hypot(of_displacement, of_velocity);
}

void SharpAccount::integrate(Estimator &estimator, const Instant &now, double elapsed) {
  const Functionals::Value of_acceleration = estimator.functionals.measure(
      now.acceleration, now.applied_acceleration(), Norm::l2, Role::acceleration);
  acceleration_energy = of_acceleration.energy_norm;
  const auto advance = [&](double &integral, double &rate, double new_rate) {
    integral += elapsed * (rate + new_rate) / 2;
    rate = new_rate;
  };
  advance(total.space, space_rate, of_acceleration.sharp);
  advance(total.time, time_rate,
          time_integrand(estimator.norms(), now, of_acceleration.applied_norm));
  if (elapsed == 0)
    return;
  const bool is_automatic = estimator.space().domain().parameters.estimation.stride == 0;
  const double mean = data_mean(estimator.data, now, is_automatic && elapsed > 1.5 * now.time_step);
  total.data += sampled_integral(data_rate < 0 ? mean : data_rate, mean, elapsed, now.time_step);
  data_rate = mean;
}

void SharpAccount::add_change(MeshDifference &difference, const Instant &before,
                              const Instant &after, Estimator &estimator) {
  // A change of Δt moves S by a smooth function, which is measured on its own.
  const double step = before.time_step;
  double of_displacement = difference.sharp(
      {spline(before, step).formed(), applied_spline(before, step).formed()},
      {spline(after, step).formed(), applied_spline(after, step).formed()}, Norm::energy);
  if (after.time_step != before.time_step) {
    const Functionals::Value value = estimator.functionals.measure(
        after.acceleration, after.applied_acceleration(), Norm::energy, Role::acceleration);
    of_displacement += std::abs(std::pow(after.time_step, 2) - std::pow(before.time_step, 2)) / 6 *
                       (value.energy_norm + value.sharp);
  }
  const double of_velocity =
      difference.sharp({before.velocity, difference.meshes().from.apply(before.velocity)},
                       {after.velocity, difference.meshes().to.apply(after.velocity)}, Norm::l2);
  total.mesh_change += std::hypot(of_displacement, of_velocity);
}

SharpBound SharpAccount::conclude(Estimator &estimator, const Instant &now) {
  const double step = now.time_step;
  const double of_displacement =
      step * step / 6 * acceleration_energy +
      estimator.functionals
          .measure(spline(now, step), applied_spline(now, step), Norm::energy, Role::spline)
          .sharp;
  now.release_applied_acceleration();
  const Functionals::Value value = estimator.functionals.measure(
      now.velocity, estimator.space().apply(now.velocity), Norm::l2, Role::velocity);
  const double of_velocity = value.sharp;
  velocity_norm = value.l2_norm;
  total.displacement = std::max(total.displacement, accumulated(total) + of_displacement);
  total.velocity = std::max(total.velocity, accumulated(total) + of_velocity);
  total.elliptic_displacement = std::max(total.elliptic_displacement, of_displacement);
  total.elliptic_velocity = std::max(total.elliptic_velocity, of_velocity);
  SharpBound moment = total;
  moment.elliptic_displacement = of_displacement;
  moment.elliptic_velocity = of_velocity;
  return moment;
}

} // namespace leapwave
