#pragma once

#include <leapwave/input/parameters.h>

// A saved parameters.prm names the directory of its results, and so does every copy of it.
namespace leapwave {

/// Collective. Throws an InputError if the parameters come from such a file, differ from those of
/// the results in its directory, and would replace them.
void protect_earlier_results(const Parameters &parameters, bool resume, bool is_study = false);

/// Collective. Returns the text of a run's parameters.prm, of which only rank 0's counts.
std::string saved_parameters_text(const Parameters &parameters);

} // namespace leapwave
