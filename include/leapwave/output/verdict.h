#pragma once

#include <leapwave/base/figures.h>

#include <string>

namespace leapwave::output {

/// The table and advice that end a run, without a final line end.
std::string verdict_text(const Summary &summary);

} // namespace leapwave::output
