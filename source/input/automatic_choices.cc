#include <leapwave/input/automatic_choices.h>

#include "setting_reader.h"

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/input/layer_settings.h>

namespace leapwave {
namespace {

constexpr const char *order_key = "Time/Order", *sampling_key = "Equation/Sampling",
                     *damping_key = "Local time stepping/Damping";

/// Parts of the paper's scheme exist at order 2 only. This returns the key of one, or null.
const char *key_that_needs_order_2(const Parameters &parameters) {
  if (parameters.local_steps.form == Form::published)
    return "Local time stepping/Form";
  if (parameters.estimation.published)
    return "Error estimation/Bounds";
  return parameters.mesh_change.transfer == TransferKind::staggered ? "Mesh change/Transfer"
                                                                    : nullptr;
}

/// A checkpoint's identity holds neither key at what was once the only choice.
void use(Parameters &parameters, int order, Sampling sampling) {
  parameters.time.order = order;
  parameters.medium.sampling = sampling;
  parameters.identity.erase(order_key);
  if (order == 4)
    parameters.identity[order_key] = "4";
  if (sampling == Sampling::nodes)
    parameters.identity.erase(sampling_key);
}

} // namespace

void settle_automatic_choices(SettingReader &in) {
  Parameters &parameters = in.parameters;
  enum class Order { automatic, second, fourth };
  const auto given = in.choice<Order>(order_key);
  const char *obstacle = key_that_needs_order_2(parameters);
  if (given == Order::fourth && obstacle != nullptr)
    parameters.refuse(order_key,
                      concat(obstacle, " = ", in.text(obstacle),
                             " exists at order 2 only. Set Order = 2, or remove that key."));

  // Such a file may be older than every more accurate default, and keeps its numbers.
  const bool keeps_old_defaults = parameters.time.step > 0 && given == Order::automatic;
  parameters.time.has_lead_in = parameters.initial_data.integrates_formula =
      parameters.mesh_change.corrects_at_dirichlet_values = !keeps_old_defaults;
  const std::string reason_for_order_2 = keeps_old_defaults ? "Step is given"
                                         : obstacle != nullptr
                                             ? concat(obstacle, " is ", in.text(obstacle))
                                         : parameters.degree == 1 ? "Degree is 1"
                                                                  : "";
  const bool is_fourth =
      given == Order::automatic ? reason_for_order_2.empty() : given == Order::fourth;
  const auto sampling = in.choice<Sampling>(sampling_key);
  const bool samples_automatically = sampling == Sampling::where_rough;
  use(parameters, is_fourth ? 4 : 2,
      samples_automatically && keeps_old_defaults ? Sampling::nodes : sampling);

  std::vector<std::string> &lines = parameters.automatic_choices = {};
  if (given == Order::automatic)
    lines.push_back(is_fourth ? "Order = 4" : "Order = 2, as " + reason_for_order_2);
  if (samples_automatically)
    lines.emplace_back(
        keeps_old_defaults
            ? "Sampling = nodes, as Step is given without Order"
            : "Sampling = average at jumps and in gridded models, and nodes elsewhere");
  if (keeps_old_defaults)
    lines.emplace_back("no lead-in before Start, and Ritz data from an interpolant, as Step is "
                       "given without Order");
}

bool allows_order_4(const Parameters &parameters) {
  return key_that_needs_order_2(parameters) == nullptr &&
         parse_number(parameters.settings.at(order_key).value) != 2.;
}

Parameters with_earlier_defaults(Parameters parameters,
                                 const std::map<std::string, std::string> &stored) {
  if (stored.empty())
    return parameters;
  if (!parameters.local_steps.damping && stored.contains(damping_key) &&
      stored.at(damping_key) == "0.01") {
    parameters.local_steps.damping = 0.01;
    parameters.identity[damping_key] = parameters.settings[damping_key].value = "0.01";
  }
  const auto falls_back = [&](const char *key, bool differs, const char *value) {
    const bool does =
        differs && !stored.contains(key) && same_name(parameters.settings[key].value, "auto");
    if (does)
      parameters.settings[key].value = value;
    return does;
  };
  const int order = parameters.time.order;
  const Sampling sampling = parameters.medium.sampling;
  use(parameters, falls_back(order_key, order != 2, "2") ? 2 : order,
      falls_back(sampling_key, sampling != Sampling::nodes, "nodes") ? Sampling::nodes : sampling);
  resume_matched_layer(parameters, stored);
  parameters.note_origins();
  return parameters;
}

} // namespace leapwave
