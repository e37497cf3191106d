#include <leapwave/output/fields.h>

#include <algorithm>
#include <cmath>

namespace leapwave::output {
namespace {

void append(Fields &all, const std::string &prefix, const Fields &block) {
  for (const auto &[name, value] : block)
    all.emplace_back(prefix + name, value);
}

} // namespace

Fields fields(const Errors &error) {
  Fields result;
  for (const auto &[name, value] : {std::pair{"displacement", error.displacement},
                                    {"displacement_l2", error.displacement_l2},
                                    {"velocity", error.velocity},
                                    {"staggered_velocity", error.staggered_velocity}})
    if (value)
      result.emplace_back(name, *value);
  return result;
}

Fields fields(const Measured &measured) {
  Fields result;
  for (const auto &[name, value] : {std::pair{"displacement", measured.displacement},
                                    {"velocity", measured.velocity},
                                    {"lower", measured.lower},
                                    {"upper", measured.upper},
                                    {"traces", measured.traces},
                                    {"tolerance", measured.tolerance}})
    if (value)
      result.emplace_back(name, *value);
  return result;
}

Fields fields(const std::optional<PublishedBound> &published) {
  if (!published)
    return {};
  const PublishedBound &b = *published;
  return {{"displacement", b.displacement},
          {"velocity", b.velocity},
          {"initial", b.initial},
          {"epsilon0", b.epsilon0},
          {"epsilon1", b.epsilon1},
          {"zeta", b.zeta},
          {"alpha0", b.alpha0},
          {"alpha1", b.alpha1},
          {"theta0", b.theta0},
          {"theta1", b.theta1},
          {"delta", b.delta},
          {"mu0", b.mu0},
          {"mu1", b.mu1},
          {"mu2", b.mu2}};
}

Fields accumulated_parts(const SharpBound &sharp) {
  return {{"initial", sharp.initial},
          {"space", sharp.space},
          {"time", sharp.time},
          {"data", sharp.data},
          {"mesh_change", sharp.mesh_change}};
}

Fields fields(const std::optional<SharpBound> &sharp) {
  if (!sharp)
    return {};
  Fields result{{"displacement", sharp->displacement}, {"velocity", sharp->velocity}};
  append(result, "", accumulated_parts(*sharp));
  append(result, "elliptic_",
         {{"displacement", sharp->elliptic_displacement}, {"velocity", sharp->elliptic_velocity}});
  return result;
}

Fields fields(const HistoryRow &row) {
  Fields result{{"time", row.time},
                {"step", row.step},
                {"time_step", row.time_step},
                {"dofs", row.dofs},
                {"cells", row.cells},
                {"time_levels", row.time_levels},
                {"finest_level", row.finest_level},
                {"mesh_changes", row.mesh_changes},
                {"repeated_slabs", row.repeated_slabs},
                {"energy", row.energy}};
  append(result, "error_", fields(row.error));
  append(result, "sharp_", fields(row.sharp));
  append(result, "published_", fields(row.published));
  append(result, "measured_", fields(row.measured));
  return result;
}

bool all_finite(const Fields &fields) {
  return std::all_of(fields.begin(), fields.end(),
                     [](const auto &field) { return std::isfinite(field.second); });
}

} // namespace leapwave::output
