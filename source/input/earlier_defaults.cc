#include <leapwave/input/earlier_defaults.h>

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
  return parameters;
}

} // namespace leapwave
