#include <leapwave/input/earlier_defaults.h>
#include <leapwave/input/names.h>

namespace leapwave {

Parameters with_earlier_defaults(Parameters parameters,
                                 const std::map<std::string, std::string> &stored) {
  if (stored.empty())
    return parameters;
  const std::string damping = "Local time stepping/Damping";
  if (!parameters.local_steps.damping && stored.contains(damping) && stored.at(damping) == "0.01") {
    parameters.local_steps.damping = 0.01;
    parameters.identity[damping] = parameters.settings[damping].value = "0.01";
  }
  const auto is_newer_default = [&](const std::string &key) {
    return !stored.contains(key) && same_name(parameters.settings[key].value, "auto");
  };

  const std::string order = "Time/Order", sampling = "Equation/Sampling";
  if (is_newer_default(order) && parameters.time.order != 2) {
    parameters.time.order = 2;
    parameters.settings[order].value = "2";
    parameters.identity.erase(order);
  }
  if (is_newer_default(sampling) && parameters.equation.sampling != Sampling::nodes) {
    parameters.equation.sampling = Sampling::nodes;
    parameters.settings[sampling].value = "nodes";
    parameters.identity.erase(sampling);
  }
  return parameters;
}

} // namespace leapwave
