#pragma once

#include <string>

namespace leapwave {

struct Parameters;

/// What to hand to deal.II's generate_from_name_and_arguments.
struct GeneratorCall {
  std::string name, arguments;
  /// A sentence on the arguments that the generator takes; empty for a name that we do not know.
  std::string usage;
};

/// Checks the arguments and adds those left out. deal.II checks them in its debug library alone,
/// and otherwise crashes or runs out of memory. An unknown name passes, for a newer deal.II.
GeneratorCall checked_generator_call(const Parameters &parameters);

[[noreturn]] void refuse_unknown_generator(const Parameters &parameters);

} // namespace leapwave
