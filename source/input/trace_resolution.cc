#include <leapwave/input/trace_resolution.h>

#include "sections.h"

#include <leapwave/base/format.h>
#include <leapwave/base/words.h>

namespace leapwave {

Parameters with_resolution(const Parameters &given, const TraceResolution &resolution) {
  std::vector<std::string> overrides{
      "Mesh change/Strategy=prescribed",
      "Time/Order=4",
      concat("Discretization/Degree=", resolution.degree),
      "Mesh change/Points per wavelength=" + number_text(resolution.points_per_wavelength),
      "Time/Steps per period=" + number_text(resolution.steps_per_period),
      concat("Mesh change/Levels at jumps=", resolution.levels_at_jumps)};
  if (resolution.cells[0] > 0) {
    std::string cells = "Geometry/Cells=";
    double most_parts = 1;
    for (int d = 0; d < given.dimension; ++d) {
      cells += concat(d > 0 ? ", " : "", resolution.cells[d]);
      most_parts = std::max(most_parts, static_cast<double>(resolution.cells[d]) /
                                            static_cast<double>(given.geometry.cells[d]));
    }
    overrides.push_back(cells);
    // The levels still count from the cells that were given.
    overrides.push_back(
        concat("Mesh change/Maximum level=",
               std::max(0, given.mesh_change.maximum_level -
                               static_cast<int>(std::ceil(std::log2(most_parts))))));
  }
  return with_overrides(given, overrides);
}

std::optional<TraceResolution> resolution_in(std::map<std::string, std::string> identity,
                                             const Parameters &given, bool is_box) {
  const auto number = [&](const std::string &key) { return parse_number(identity[key]); };
  const auto degree = number("Discretization/Degree"),
             points = number("Mesh change/Points per wavelength");
  if (!degree || !points || *degree < 2)
    return std::nullopt;
  TraceResolution resolution{
      static_cast<int>(*degree),
      {},
      *points,
      number("Time/Steps per period").value_or(TimeSettings().steps_per_period),
      static_cast<int>(number("Mesh change/Levels at jumps").value_or(0))};
  if (is_box)
    resolution.cells =
        with_overrides(given, {"Geometry/Cells=" + identity["Geometry/Cells"]}).geometry.cells;
  return resolution;
}

} // namespace leapwave
