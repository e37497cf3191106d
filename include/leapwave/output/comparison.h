#pragma once

#include <leapwave/output/misfits.h>

namespace leapwave {

namespace output {

/// Collective. Reads the traces in a run's directory, which only rank 0 gets.
Traces traces_in(const std::filesystem::path &directory);

/// Collective. Throws an InputError if add_comparison() would have to replace someone else's file.
void require_room_for_comparison(const std::filesystem::path &directory);

/// Collective. Compares a finished run's traces with a coarser run's, and returns the largest
/// misfit times `factor`. With `writes`, the directory gets the coarser traces and each misfit.
double add_comparison(const std::filesystem::path &directory, const Traces &own,
                      const Traces &coarser, const std::vector<std::string> &columns,
                      int n_components, const std::vector<bool> &left_out, double factor,
                      bool writes);

/// Collective.
void replace_summary(const std::filesystem::path &directory, const Summary &summary);

} // namespace output

} // namespace leapwave
