#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/output/misfits.h>

namespace leapwave::output {

/// Collective. The traces in a run's directory, which only rank 0 gets.
Traces traces_in(const std::filesystem::path &directory);

/// Collective. Throws an InputError if add_comparison() would have to replace someone else's file.
void require_room_for_comparison(const std::filesystem::path &directory);

/// Collective. Compares a finished run's traces with a coarser run's, and returns the largest
/// misfit times `factor`. With `writes`, the directory gets those traces and each receiver's
/// misfit.
double add_comparison(const std::filesystem::path &directory, const Traces &coarser,
                      int n_components, double factor, bool writes);

/// Collective.
void replace_summary(const std::filesystem::path &directory, const Summary &summary);

} // namespace leapwave::output
