#pragma once

#include <leapwave/input/parameters.h>

namespace leapwave {

/// Whether these are the settings of a parameters.prm among a run's results, before any override.
bool are_written_by_a_run(const std::map<std::string, Setting> &settings);

/// Warns of each key that differs from its default and yet has no effect beside the others. A key
/// is not to blame if --set took its effect away, or if a run that did so wrote it down.
void warn_of_unused_keys(Parameters &parameters, bool is_written_by_a_run);

/// Takes back the warnings that rest on a key which a program supplies itself.
void withdraw_unused_key_warnings(Parameters &parameters, const std::string &key);

} // namespace leapwave
