#include <leapwave/estimation/formula_quadrature.h>
#include <leapwave/estimation/published_bound.h>

namespace leapwave {
namespace {

using Role = EllipticEstimator::Role;

double alpha1_at(Estimator &estimator, const StepSolution &instant,
                 const Vector &applied_acceleration) {
  return estimator.elliptic
      .measure({instant.acceleration, applied_acceleration}, Norm::l2, Role::acceleration)
      .published;
}

/// Averages α, ϑ, δ and ζ's integrand over a step. `applied` is A G at its ends.
PublishedBound step_means(Estimator &estimator, const std::array<const StepSolution *, 2> &ends,
                          const std::array<Vector, 2> &applied,
                          const std::array<double, 2> &alpha1) {
  const Norms &norms = estimator.norms();
  const StepSolution &previous = *ends[0], &now = *ends[1];
  const double step = now.time_step;
  const Vector jerk = combined(1 / step, now.acceleration, -1 / step, previous.acceleration);
  const double jerk_error =
      estimator.elliptic
          .measure({jerk, combined(1 / step, applied[1], -1 / step, applied[0])}, Norm::energy,
                   Role::jerk)
          .published;
  const Products of_accelerations = norms.products(Norm::l2, applied[0], applied[1]);
  std::array<double, 2> alpha0{};
  std::array<Products, 2> of_jerk;
  for (int end = 0; end < 2; ++end) {
    if (ends[end]->local_step_defect)
      alpha0[end] = norms.norm(Norm::l2, *ends[end]->local_step_defect);
    of_jerk[end] = norms.products(Norm::energy, jerk, estimator.op().apply(ends[end]->velocity));
  }
  const Rule &rule = rule_of_a_step();
  std::vector<DataError::Sample> samples;
  for (const double s : rule.points)
    samples.push_back(
        {std::lerp(previous.time, now.time, s), {{s < 0.5 ? previous.time : now.time, 1}}});
  const std::vector<double> delta = estimator.data.distances(samples);

  PublishedBound means;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double s = rule.points[i], weight = rule.weights[i];
    const int nearer = s < 0.5 ? 0 : 1;
    const double d = std::abs(s - nearer), own = (1 - d) / 2, common = -s * (1 - s) / 4;
    const double theta0 =
        step * step *
        (norm_of_sum(of_jerk[nearer], (s - 1) / 2, -(0.25 - d * d) / 2) + (1 - s) / 2 * jerk_error);
    const double theta1 =
        step * step *
        norm_of_sum(of_accelerations, common + own * (1 - nearer), common + own * nearer);
    means.alpha0 += weight * alpha0[nearer];
    means.alpha1 += weight * alpha1[nearer];
    means.theta0 += weight * theta0;
    means.theta1 += weight * theta1;
    means.delta += weight * delta[i];
    means.zeta += weight * std::hypot(theta0, alpha0[nearer] + alpha1[nearer] + delta[i] + theta1);
  }
  return means;
}

} // namespace

void PublishedAccumulator::begin(Estimator &estimator, const StepSolution &first,
                                 const Shot &shot) {
  const Space &space = estimator.space();

  const CellMarks &left_out = estimator.norms().left_out();
  total.initial = std::hypot(
      distance_to(space, first.displacement(), shot.initial_displacement, first.time, true,
                  left_out)
          .energy,
      distance_to(space, first.velocity, shot.initial_velocity, first.time, false, left_out).l2);
}

void PublishedAccumulator::integrate(Estimator &estimator, const StepSolution &previous,
                                     const StepSolution &now, double elapsed) {
  const std::array applied{estimator.op().apply(previous.acceleration),
                           estimator.op().apply(now.acceleration)};
  if (last_alpha1 < 0 || elapsed > 1.5 * now.time_step)
    last_alpha1 = alpha1_at(estimator, previous, applied[0]);
  const std::array alpha1{last_alpha1, alpha1_at(estimator, now, applied[1])};
  const PublishedBound means = step_means(estimator, {&previous, &now}, applied, alpha1);
  if (last_means.zeta < 0)
    first_half_step =
        now.time_step / 8 *
        estimator.norms().norm(Norm::l2, combined(1, now.acceleration, -1, previous.acceleration));
  const PublishedBound &earlier = last_means.zeta < 0 ? means : last_means;
  using B = PublishedBound;
  for (const auto part : {&B::alpha0, &B::alpha1, &B::theta0, &B::theta1, &B::delta, &B::zeta})
    total.*part += sampled_integral(earlier.*part, means.*part, elapsed, now.time_step);
  last_means = means;
  last_alpha1 = alpha1[1];
}

void PublishedAccumulator::add_change(MeshDifference &difference, const StepSolution &before,
                                      const StepSolution &after) {
  // Each is Δt μ, the indicator's integral over a step.
  const double mu0 =
      difference.published({before.displacement(), before.applied_displacement()},
                           {after.displacement(), after.applied_displacement()}, Norm::energy);
  const Vector old = before.staggered_velocity(), now = after.staggered_velocity();
  const double mu1 = difference.published({old, difference.old_operator().apply(old)},
                                          {now, difference.new_operator().apply(now)}, Norm::l2);
  const double mu2 =
      after.time_step *
      difference.published(
          {before.acceleration, difference.old_operator().apply(before.acceleration)},
          {after.acceleration, difference.new_operator().apply(after.acceleration)}, Norm::l2);
  total.mu0 += mu0;
  total.mu1 += mu1;
  total.mu2 += mu2;
  total.zeta += std::hypot(mu0, mu1 + mu2);
  last_alpha1 = -1;
}

PublishedBound PublishedAccumulator::conclude(Estimator &estimator, const StepSolution &now,
                                              bool is_start) {
  EllipticEstimator &elliptic = estimator.elliptic;
  const double epsilon0 = elliptic
                              .measure({now.displacement(), now.applied_displacement()},
                                       Norm::energy, Role::displacement)
                              .published +
                          estimator.boundary.norm(Norm::energy, 0, now.time, now.time_step);
  const Vector velocity = now.staggered_velocity();
  const double epsilon1 =
      elliptic
          .measure({velocity, estimator.op().apply(velocity)}, Norm::l2, Role::staggered_velocity)
          .published;
  if (!is_start) {
    total.epsilon0 = std::max(total.epsilon0, epsilon0);
    total.epsilon1 = std::max(total.epsilon1, epsilon1);
  }
  // The energy argument needs ζ only once. The second ζ covers the first half step, except in runs
  // that are short against the wave's period.
  const double common = total.initial + total.zeta + std::max(total.zeta, first_half_step);
  total.displacement = total.epsilon0 + common;
  total.velocity = total.epsilon1 + common;
  PublishedBound moment = total;
  moment.epsilon0 = epsilon0;
  moment.epsilon1 = epsilon1;
  return moment;
}

} // namespace leapwave
