#include <leapwave/simulation/progress.h>

namespace leapwave {
namespace {

template <typename Bound, typename Visit>
void visit_published(const std::string &prefix, Bound &bound, const Visit &visit) {
  using B = PublishedBound;
  for (const auto &[name, part] : {std::pair{"displacement", &B::displacement},
                                   {"velocity", &B::velocity},
                                   {"initial", &B::initial},
                                   {"epsilon0", &B::epsilon0},
                                   {"epsilon1", &B::epsilon1},
                                   {"zeta", &B::zeta},
                                   {"alpha0", &B::alpha0},
                                   {"alpha1", &B::alpha1},
                                   {"theta0", &B::theta0},
                                   {"theta1", &B::theta1},
                                   {"delta", &B::delta},
                                   {"mu0", &B::mu0},
                                   {"mu1", &B::mu1},
                                   {"mu2", &B::mu2}})
    visit(prefix + name, bound.*part);
}

/// These names are part of the checkpoint format: add to them, but change none.
template <typename Self, typename Visit>
void visit_numbers(Self &self, const Visit &visit) {
  visit("has_begun", self.has_begun);
  visit("clock.step", self.clock.step);
  visit("clock.last_step", self.clock.last_step);
  visit("clock.origin_step", self.clock.origin_step);
  visit("clock.origin_time", self.clock.origin_time);
  visit("clock.end", self.clock.end);
  visit("clock.time_step", self.clock.time_step);

  visit("sharp.displacement", self.sharp.total.displacement);
  visit("sharp.velocity", self.sharp.total.velocity);
  visit("sharp.initial", self.sharp.total.initial);
  visit("sharp.space", self.sharp.total.space);
  visit("sharp.time", self.sharp.total.time);
  visit("sharp.data", self.sharp.total.data);
  visit("sharp.mesh_change", self.sharp.total.mesh_change);
  visit("sharp.elliptic_displacement", self.sharp.total.elliptic_displacement);
  visit("sharp.elliptic_velocity", self.sharp.total.elliptic_velocity);
  visit("sharp.space_rate", self.sharp.space_rate);
  visit("sharp.time_rate", self.sharp.time_rate);
  visit("sharp.data_rate", self.sharp.data_rate);
  visit("sharp.acceleration_energy", self.sharp.offset_norm);
  visit_published("published.", self.published.total, visit);
  visit_published("published.mean.", self.published.last_means, visit);
  visit("published.last_alpha1", self.published.last_alpha1);
  visit("published.first_half_step", self.published.first_half_step);

  visit("control.expected_norm", self.control.expected_norm);
  visit("control.expected_frequency", self.control.expected_frequency);
  visit("control.largest_norm", self.control.largest_norm);
  visit("control.shape_gain", self.control.shape_gain);
  visit("control.growth_gain", self.control.growth_gain);
  visit("control.time_coefficient", self.control.time_coefficient);
  visit("control.change_rate", self.control.change_rate);
  visit("control.space_use", self.control.space_use);
  visit("control.duration", self.control.duration);
  visit("control.stable_step", self.control.stable_step);

  visit("findings.skipped_steps", self.findings.skipped_steps);
  visit("findings.medium_varies_in_cells", self.findings.medium_varies_in_cells);
  visit("findings.data_miss_the_boundary", self.findings.data_miss_the_boundary);

  auto &summary = self.summary;
  visit("mesh_changes", summary.mesh_changes);
  visit("repeated_slabs", summary.repeated_slabs);
  visit("time_levels", summary.time_levels);
  visit("dofs.max", summary.dofs.max);
  visit("dof_updates", summary.dof_updates);
  visit("energy.initial", summary.energy.initial);
  visit("energy.final", summary.energy.final);
  visit("energy.max", summary.energy.max);
  visit("error.displacement", summary.error.displacement);
  visit("error.displacement_l2", summary.error.displacement_l2);
  visit("error.velocity", summary.error.velocity);
  visit("error.staggered_velocity", summary.error.staggered_velocity);
  visit("seconds.total", summary.seconds.total);
  visit("seconds.setup", summary.seconds.setup);
  visit("seconds.stepping", summary.seconds.stepping);
  visit("seconds.estimation", summary.seconds.estimation);
  visit("seconds.mesh_change", summary.seconds.mesh_change);
  visit("seconds.output", summary.seconds.output);
  visit("seconds.true_errors", summary.seconds.true_errors);

  visit("dof_steps", self.dof_steps);
  visit("explained_norm", self.explained_norm);
  visit("integrated_step", self.integrated_step);
  visit("integrated_time", self.integrated_time);
  visit("recorded_step", self.recorded_step);
  visit("next_evaluation", self.next_evaluation);
  visit("next_change", self.next_change);
  visit("snapshots_until", self.snapshots_until);
  visit("origin.history_bytes", self.origin.history_bytes);
  visit("origin.receiver_bytes", self.origin.receiver_bytes);
}

template <typename T>
constexpr bool is_optional = std::is_same_v<std::remove_cvref_t<T>, std::optional<double>>;

} // namespace

Progress::Progress(const Parameters &parameters) {
  clock.origin_time = integrated_time = parameters.time.start;
  clock.end = parameters.time.end;
}

std::map<std::string, double> Progress::numbers() const {
  std::map<std::string, double> result;
  visit_numbers(*this, [&](const std::string &name, const auto &value) {
    if constexpr (!is_optional<decltype(value)>)
      result[name] = static_cast<double>(value);
    else if (value)
      result[name] = *value;
  });
  return result;
}

void Progress::restore(const std::map<std::string, double> &numbers) {
  visit_numbers(*this, [&](const std::string &name, auto &value) {
    if (const auto found = numbers.find(name); found != numbers.end())
      value = static_cast<std::remove_reference_t<decltype(value)>>(found->second);
  });
}

} // namespace leapwave
