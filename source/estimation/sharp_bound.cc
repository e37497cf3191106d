
#include <leapwave/estimation/sharp_bound.h>

namespace leapwave {
namespace {

using Role = EllipticEstimator::Role;

/// Returns the mean distance of f from its stand-in over the last step.
double data_mean(DataError &data, const Spline &spline, bool is_sampled) {
  // At this point the shape of the error in time has its mean value, or at order 4 nearly so.
  static const Rule one_point{{gauss(2).points[0]}, {1}};
  const Rule &rule = is_sampled ? one_point : spline.data_rule();
  const StepSolution &now = spline.knot;
  std::vector<DataError::Sample> samples;
  for (const double s : rule.points)
    samples.push_back({std::lerp(now.time - now.time_step, now.time, s), spline.source_at(s)});
  const std::vector<double> distances = data.distances(samples);
  double mean = 0;
  for (std::size_t i = 0; i < distances.size(); ++i)
    mean += rule.weights[i] * distances[i];
  return mean;
}

EllipticEstimator::Value measure_slope(Estimator &estimator, const Spline &spline) {
  const ActiveRanges *active = &spline.knot.active;
  return estimator.elliptic.measure(
      {spline.slope(), estimator.op().apply(spline.slope(), active), active}, Norm::l2,
      Role::velocity);
}

} // namespace

void SharpAccumulator::begin(Estimator &estimator, Spline &first, const Shot &shot,
                             bool had_lead_in) {
  const StepSolution &knot = first.knot;
  const auto distance = [&](const Applied &function, const Formula &formula, Norm norm) {
    // After steps before Start, the state itself is the best that is known of the data.
    if (had_lead_in)
      return estimator.elliptic.measure(function, norm, Role::spline).sharp;
    return estimator.elliptic.distance(function, formula, knot.time, norm);
  };
  const double of_velocity = distance({first.slope(), estimator.op().apply(first.slope())},
                                      shot.initial_velocity, Norm::l2);
  first.forget_slope();
  const double of_displacement =
      distance(first.value(knot.time_step), shot.initial_displacement, Norm::energy);
  total.initial = std::hypot(of_displacement, of_velocity);
}

void SharpAccumulator::measure_moment(Estimator &estimator, Spline &now) {
  const double step = now.knot.time_step, time = now.knot.time;
  const EllipticEstimator::Value of_slope = measure_slope(estimator, now);
  moment.velocity_norm = of_slope.l2_norm;
  moment.of_velocity = of_slope.sharp + now.slope_distance(estimator.norms()) +
                       estimator.boundary.norm(Norm::l2, 1, time, step);
  now.forget_slope();
  moment.offset_factor = now.offset_factor(step);
  moment.of_displacement =
      estimator.boundary.norm(Norm::energy, 0, time, step) +
      estimator.elliptic.measure(now.value(step), Norm::energy, Role::spline).sharp;
}

void SharpAccumulator::integrate(Estimator &estimator, std::unique_ptr<Spline> spline,
                                 double elapsed, bool may_hurry) {
  const StepSolution &now = spline->knot;
  double of_space = 0;
  Role role = Role::acceleration;
  const Spline::TimeTerms terms =
      spline->use_up(estimator.norms(), [&](double weight, const Applied &curvature) {
        const EllipticEstimator::Value value =
            estimator.elliptic.measure(curvature, Norm::l2, std::exchange(role, Role::jerk));
        of_space += weight * value.sharp;
        return Spline::CurvatureNorms{value.energy_norm, value.applied_norm};
      });
  offset_norm = terms.offset_norm;
  const auto advance = [&](double &integral, double &rate, double new_rate) {
    integral += elapsed * (rate + new_rate) / 2;
    rate = new_rate;
  };
  advance(total.space, space_rate, of_space);
  advance(total.time, time_rate, terms.integrand);
  if (elapsed == 0)
    return;

  const double mean =
      data_mean(estimator.data, *spline, may_hurry && elapsed > 1.5 * now.time_step) +
      estimator.boundary.norm(Norm::l2, 2, now.time, now.time_step);
  total.data += sampled_integral(data_rate < 0 ? mean : data_rate, mean, elapsed, now.time_step);
  data_rate = mean;
}

void SharpAccumulator::add_change(MeshDifference &difference, Spline &before, Spline &after,
                                  Estimator &estimator) {
  // A change of Δt moves S by a smooth function, which is measured on its own.
  const double old_step = before.knot.time_step, new_step = after.knot.time_step;
  const Applied old = before.value(old_step), now = after.value(old_step);
  double of_displacement = difference.sharp({old.x.formed(), old.applied.formed()},
                                            {now.x.formed(), now.applied.formed()}, Norm::energy);
  if (new_step != old_step) {
    const EllipticEstimator::Value value =
        estimator.elliptic.measure(after.offset(), Norm::energy, Role::acceleration);
    of_displacement += std::abs(after.offset_factor(new_step) - after.offset_factor(old_step)) *
                       (value.energy_norm + value.sharp);
  }
  const double of_velocity =
      difference.sharp({before.slope(), difference.old_operator().apply(before.slope())},
                       {after.slope(), difference.new_operator().apply(after.slope())}, Norm::l2);
  total.mesh_change += std::hypot(of_displacement, of_velocity);
}

SharpBound SharpAccumulator::conclude() {
  const double of_displacement = moment.offset_factor * offset_norm + moment.of_displacement,
               of_velocity = moment.of_velocity;
  total.displacement = std::max(total.displacement, accumulated(total) + of_displacement);
  total.velocity = std::max(total.velocity, accumulated(total) + of_velocity);
  total.elliptic_displacement = std::max(total.elliptic_displacement, of_displacement);
  total.elliptic_velocity = std::max(total.elliptic_velocity, of_velocity);
  SharpBound parts = total;
  parts.elliptic_displacement = of_displacement;
  parts.elliptic_velocity = of_velocity;
  return parts;
}

} // namespace leapwave
