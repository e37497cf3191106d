#pragma once

#include <leapwave/input/parameters.h>
#include <leapwave/problem/wavelet.h>

namespace leapwave {

/// The wavelet keeps the shape of the rows of time and value, and is zero outside them.
Wavelet read_wavelet_table(const std::filesystem::path &file, std::vector<std::string> &warnings);

/// Adds a warning if Start cuts off a part of this source's wavelet that matters.
void warn_if_under_way(Parameters &parameters, std::size_t source, const Wavelet &wavelet,
                       double delay);

/// Finds each source's onset and its jumps. `ricker_delays` is null for any other wavelet.
void judge_onsets(Parameters &parameters, const std::vector<double> *ricker_delays);

} // namespace leapwave
