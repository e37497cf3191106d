#pragma once

#include <leapwave/base/box.h>
#include <leapwave/base/trace_options.h>

#include <string>
#include <vector>

namespace leapwave {

struct SurveyLayout {
  int dimension = 0;
  /// The box bounds the user's mesh, and so the grid.
  Box box{};
  /// The PML's widths have the order xmin, xmax, ymin, …
  std::array<double, 6> layer_widths{};
  std::vector<Point> sources{}, receivers{};
  /// The maps have so many samples in each direction, or none.
  std::vector<std::size_t> grid{};
  TraceOptions traces{};
  /// Each receiver has a column for each component of u.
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
