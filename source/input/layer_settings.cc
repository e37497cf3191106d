#include <leapwave/input/layer_settings.h>

#include "sections.h"

#include <leapwave/base/words.h>
#include <leapwave/problem/limits.h>

#include <algorithm>
#include <cmath>

namespace leapwave {
namespace {

constexpr const char *cells_key = "Boundary/Matched layer cells",
                     *width_key = "Boundary/Matched layer width";
constexpr double rounding = 1e-9;

std::string text_of(const LayerWidths &widths, int dimension) {
  std::string text;
  for (int side = 0; side < 2 * dimension; ++side)
    text += (side > 0 ? ", " : "") + number_text(widths[side]);
  return text;
}

void set_cells(Parameters &parameters, int n_cells) {
  parameters.boundary.matched_layer_cells = n_cells;
  parameters.identity[cells_key] = parameters.settings[cells_key].value = number_text(n_cells);
}

} // namespace

void read_layer_widths(SettingReader &in) {
  if (in.text(width_key).empty())
    return;
  BoundarySettings &boundary = in.parameters.boundary;
  if (boundary.matched_layer_cells == 0)
    return in.require_unused(width_key, cells_key, "");
  const std::vector<double> widths = in.numbers(width_key, 2UL * in.parameters.dimension, "side");
  std::ranges::copy(widths, boundary.matched_layer_widths.emplace(LayerWidths{}).begin());
}

void keep_matched_layer(Parameters &finer, const Parameters &given, LayerWidths widths) {
  const int n_given = given.boundary.matched_layer_cells;
  const GeometrySettings &before = given.geometry, &now = finer.geometry;
  double parts = 1;
  for (int d = 0; d < given.dimension; ++d)
    if (widths == LayerWidths{} || widths[2UL * d] + widths[2UL * d + 1] > 0)
      parts = std::max(parts, std::ldexp(static_cast<double>(now.cells[d]) /
                                             static_cast<double>(before.cells[d]),
                                         now.global_refinements - before.global_refinements));
  const double n_cells =
      std::min<double>(std::ceil(n_given * parts - rounding), limits::matched_layer_cells);

  // Cells that are thinner than the box's would shorten the time step.
  for (int side = 0; side < 2 * given.dimension && now.cells != before.cells; ++side) {
    const int d = side / 2;
    const double least = n_cells *
                         std::ldexp(now.upper[d] - now.lower[d], -now.global_refinements) /
                         static_cast<double>(now.cells[d]);
    if (widths[side] > 0 && least > (1 + rounding) * widths[side])
      widths[side] = least;
  }
  set_cells(finer, static_cast<int>(n_cells));
  finer.layer_cells_as_given = n_given;
  finer.boundary.matched_layer_widths = widths;
  finer.identity[width_key] = finer.settings[width_key].value = text_of(widths, given.dimension);
  finer.note_origins();
}

void note_layer_widths(Parameters &parameters, const LayerWidths &widths) {
  if (!parameters.boundary.matched_layer_widths)
    parameters.identity[width_key] = text_of(widths, parameters.dimension);
}

bool has_layer_widths(const std::map<std::string, std::string> &identity) {
  return identity.contains(width_key);
}

void resume_matched_layer(Parameters &parameters,
                          const std::map<std::string, std::string> &stored) {
  std::optional<LayerWidths> &widths = parameters.boundary.matched_layer_widths;
  if (parameters.boundary.matched_layer_cells == 0 || !stored.contains(cells_key))
    return;
  if (has_layer_widths(stored)) {
    if (widths)
      return;
    // The choice follows the wavelet's spectrum, which may change with Time/End.
    const std::vector<std::string_view> parts = split_list(stored.at(width_key), ",");
    widths.emplace(LayerWidths{});
    for (std::size_t side = 0; side < std::min(parts.size(), widths->size()); ++side)
      (*widths)[side] = parse_number(parts[side]).value_or(0);
    parameters.identity[width_key] = text_of(*widths, parameters.dimension);
    return;
  }
  // An older checkpoint has the cells that were given, each as thick as a base cell.
  if (parameters.layer_cells_as_given > 0)
    set_cells(parameters, parameters.layer_cells_as_given);
  else if (widths.value_or(LayerWidths{}) != LayerWidths{})
    return;
  widths = LayerWidths{};
  parameters.settings[width_key].value = "0";
  parameters.identity.erase(width_key);
}

} // namespace leapwave
