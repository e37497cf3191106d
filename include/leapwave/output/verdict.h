#pragma once

#include <leapwave/base/figures.h>

#include <string>

namespace leapwave::output {

/// What u and its time derivative are called.
struct FieldNames {
  std::string u = "displacement", v = "velocity";
};

/// The table and advice that end a run, without a final line end.
std::string verdict_text(const Summary &summary, const FieldNames &names = {});

} // namespace leapwave::output
