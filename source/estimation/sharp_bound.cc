
#include <leapwave/estimation/sharp_bound.h>

namespace leapwave {
namespace {

using Role = Functionals::Role;

/// The mean distance between f and what stands for it, over the step that ends now.
double data_mean(DataError &data, const Spline &spline, bool is_sampled) {
  // At this point the shape of the error in time has its mean value, or at order 4 nearly so.
  static const Rule one_point{{gauss(2).points[0]}, {1}};
  const Rule &rule = is_sampled ? one_point : spline.data_rule();
  const Instant &now = spline.knot;
  std::vector<DataError::Sample> samples;
  for (const double s : rule.points)
    samples.push_back({std::lerp(now.time - now.time_step, now.time, s), spline.source_at(s)});
  const std::vector<double> distances = data.distances(samples);
  double mean = 0;
  for (std::size_t i = 0; i < distances.size(); ++i)
    mean += rule.weights[i] * distances[i];
  return mean;
}

Functionals::Value measure_slope(Estimator &estimator, const Spline &spline) {
  const Extent *extent = &spline.knot.extent;
  return estimator.functionals.measure(
      {spline.slope(), estimator.op().apply(spline.slope(), extent), extent}, Norm::l2,
      Role::velocity);
}

} // namespace

void SharpAccount::begin(Estimator &estimator, std::unique_ptr<Spline> first,
                         const Parameters &parameters) {
  const Instant &knot = first->knot;
  const auto distance = [&](const Applied &function, const Formula &formula, Norm norm) {
    // After steps before Start, the state itself is the best that is known of the data.
    if (onset_time(parameters) < parameters.time.start)
      return estimator.functionals.measure(function, norm, Role::spline).sharp;
    return estimator.functionals.distance(function, formula, knot.time, norm);
  };
  const double of_displacement = distance(first->value(knot.time_step),
                                          parameters.equation.initial_displacement, Norm::energy);
  first->keep_only_slope();
  const double of_velocity = distance({first->slope(), estimator.op().apply(first->slope())},
                                      parameters.equation.initial_velocity, Norm::l2);
  total.initial = std::hypot(of_displacement, of_velocity);
}

void SharpAccount::integrate(Estimator &estimator, Spline &spline, double elapsed, bool may_hurry) {
  const Instant &now = spline.knot;
  std::optional<Spline::CurvatureNorms> known;
  double of_space = 0;
  for (const auto &[weight, curvature] : spline.curvatures()) {
    const Functionals::Value value =
        estimator.functionals.measure(curvature, Norm::l2, known ? Role::jerk : Role::acceleration);
    of_space += weight * value.sharp;
    known = known.value_or(Spline::CurvatureNorms{value.energy_norm, value.applied_norm});
  }
  offset_norm = spline.offset_norm(estimator.norms(), *known);
  const auto advance = [&](double &integral, double &rate, double new_rate) {
    integral += elapsed * (rate + new_rate) / 2;
    rate = new_rate;
  };
  advance(total.space, space_rate, of_space);
  advance(total.time, time_rate, spline.time_integrand(estimator.norms(), *known));
  if (elapsed == 0)
    return;

  const double mean =
      data_mean(estimator.data, spline, may_hurry && elapsed > 1.5 * now.time_step) +
      estimator.boundary.norm(Norm::l2, 2, now.time, now.time_step);
  total.data += sampled_integral(data_rate < 0 ? mean : data_rate, mean, elapsed, now.time_step);
  data_rate = mean;
}

void SharpAccount::add_change(MeshDifference &difference, Spline &before, Spline &after,
                              Estimator &estimator) {
  // A change of Δt moves S by a smooth function, which is measured on its own.
  const double old_step = before.knot.time_step, new_step = after.knot.time_step;
  const Applied old = before.value(old_step), now = after.value(old_step);
  double of_displacement = difference.sharp({old.x.formed(), old.applied.formed()},
                                            {now.x.formed(), now.applied.formed()}, Norm::energy);
  if (new_step != old_step) {
    const Functionals::Value value =
        estimator.functionals.measure(after.offset(), Norm::energy, Role::acceleration);
    of_displacement += std::abs(after.offset_factor(new_step) - after.offset_factor(old_step)) *
                       (value.energy_norm + value.sharp);
  }
  const double of_velocity =
      difference.sharp({before.slope(), difference.old_operator().apply(before.slope())},
                       {after.slope(), difference.new_operator().apply(after.slope())}, Norm::l2);
  total.mesh_change += std::hypot(of_displacement, of_velocity);
}

SharpBound SharpAccount::conclude(Estimator &estimator, std::unique_ptr<Spline> now) {
  const double step = now->knot.time_step, time = now->knot.time;
  const double of_displacement =
      now->offset_factor(step) * offset_norm +
      estimator.boundary.norm(Norm::energy, 0, time, step) +
      estimator.functionals.measure(now->value(step), Norm::energy, Role::spline).sharp;
  now->keep_only_slope();
  const Functionals::Value value = measure_slope(estimator, *now);
  const double of_velocity = value.sharp + now->slope_distance(estimator.norms()) +
                             estimator.boundary.norm(Norm::l2, 1, time, step);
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
