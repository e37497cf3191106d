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

template <typename Account, typename Visit>
void visit_sharp(const std::string &prefix, Account &account, const Visit &visit) {
  using B = SharpBound;
  for (const auto &[name, part] : {std::pair{"displacement", &B::displacement},
                                   {"velocity", &B::velocity},
                                   {"initial", &B::initial},
                                   {"space", &B::space},
                                   {"time", &B::time},
                                   {"data", &B::data},
                                   {"mesh_change", &B::mesh_change},
                                   {"elliptic_displacement", &B::elliptic_displacement},
                                   {"elliptic_velocity", &B::elliptic_velocity}})
    visit(prefix + name, account.total.*part);
  visit(prefix + "space_rate", account.space_rate);
  visit(prefix + "time_rate", account.time_rate);
  visit(prefix + "data_rate", account.data_rate);
  visit(prefix + "acceleration_energy", account.offset_norm);
}

/// These names are part of the checkpoint format: change none. A stored name that is not here is
/// passed over.
template <typename Self, typename Visit>
void visit_numbers(Self &self, const Visit &visit) {
  visit("has_begun", self.has_begun);
  visit("clock.step", self.clock.step);
  visit("clock.last_step", self.clock.last_step);
  visit("clock.origin_step", self.clock.origin_step);
  visit("clock.origin_time", self.clock.origin_time);
  visit("clock.end", self.clock.end);
  visit("clock.time_step", self.clock.time_step);

  visit_sharp("sharp.", self.sharp, visit);
  visit_sharp("companion.", self.companion.sharp, visit);
  visit("companion.integrated_time", self.companion.integrated_time);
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
  visit("control.duration", self.control.duration);
  visit("control.stable_step", self.control.stable_step);
  visit("control.mesh_lasts", self.control.mesh_lasts);
  visit("control.planned_amount", self.control.planned_amount);
  visit("control.planned_shape", self.control.planned_shape);
  visit("control.planned_growth", self.control.planned_growth);
  visit("control.highest_elliptic", self.control.highest_elliptic);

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
  visit("measured.displacement", summary.measured.displacement);
  visit("measured.velocity", summary.measured.velocity);
  visit("measured.lower", summary.measured.lower);
  visit("measured.upper", summary.measured.upper);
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
  visit("origin.companion_bytes", self.origin.companion_bytes);
}

template <typename T>
constexpr bool is_optional = std::is_same_v<std::remove_cvref_t<T>, std::optional<double>>;

} // namespace

Progress::Progress(const Parameters &parameters) {
  clock.origin_time = integrated_time = companion.integrated_time = parameters.time.start;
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
