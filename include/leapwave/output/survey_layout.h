#pragma once

#include <leapwave/base/box.h>
#include <leapwave/base/trace_options.h>

#include <string>
#include <vector>

namespace leapwave {

/// Where things stand in a run, and what it delivers besides its steps.
struct SurveyLayout {
  int dimension = 0;
  /// Of the user's mesh, and so of the grid.
  Box box{};
  /// Of the matched layer beyond xmin, xmax, ymin, …
  std::array<double, 6> layer_widths{};
  std::vector<Point> sources{}, receivers{};
  /// Samples in each direction; empty for no maps.
  std::vector<std::size_t> grid{};
  TraceOptions traces{};
  /// Of u. Each receiver has as many columns.
  int n_components = 1;

  bool is_blank() const {
    return sources.empty() && receivers.empty() && grid.empty() &&
           std::ranges::max(layer_widths) == 0;
  }
};

namespace output {

inline constexpr const char *layout_name = "layout.json";

std::string layout_json(const SurveyLayout &layout);

} // namespace output
} // namespace leapwave
