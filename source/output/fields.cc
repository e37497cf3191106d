#include <leapwave/base/format.h>
#include <leapwave/base/result_parts.h>
#include <leapwave/output/fields.h>
#include <leapwave/output/text.h>

#include <algorithm>
#include <cmath>

namespace leapwave::output {
namespace {

void append(Fields &all, const std::string &prefix, const Fields &block) {
  for (const auto &[name, value] : block)
    all.emplace_back(prefix + name, value);
}

/// The first block, which has no name, is the top level.
std::vector<std::pair<std::string, Fields>> blocks(const Summary &s) {
  Fields top{{"dimension", s.dimension},
             {"degree", s.degree},
             {"order", s.order},
             {"ranks", s.ranks},
             {"steps", s.steps},
             {"time", s.time},
             {"time_step", s.time_step},
             {"mesh_changes", s.mesh_changes},
             {"repeated_slabs", s.repeated_slabs},
             {"time_levels", s.time_levels},
             {"dof_updates", s.dof_updates}};
  if (s.resumed_from)
    top.emplace_back("resumed_from", *s.resumed_from);
  if (s.tolerance)
    top.emplace_back("tolerance", *s.tolerance);
  return {
      {"", top},
      {"dofs", {{"max", s.dofs.max}, {"mean", s.dofs.mean}}},
      {"energy", {{"initial", s.energy.initial}, {"final", s.energy.final}, {"max", s.energy.max}}},
      {"error", fields(s.error)},
      {"published", fields(s.published)},
      {"sharp", fields(s.sharp)},
      {"measured", fields(s.measured)},
      {"seconds",
       {{"total", s.seconds.total},
        {"setup", s.seconds.setup},
        {"stepping", s.seconds.stepping},
        {"estimation", s.seconds.estimation},
        {"mesh_change", s.seconds.mesh_change},
        {"output", s.seconds.output},
        {"true_errors", s.seconds.true_errors}}}};
}

std::string members(const Fields &block, const char *indent) {
  std::string text;
  for (const auto &[name, value] : block)
    text += concat(text.empty() ? "\n" : ",\n", indent, '"', name,
                   "\": ", std::isfinite(value) ? exact(value) : "null");
  return text;
}

std::string json_list(const std::vector<std::string> &texts) {
  std::string items;
  for (const std::string &text : texts)
    items += concat(items.empty() ? "\n    " : ",\n    ", json_string(text));
  return concat('[', items, items.empty() ? "" : "\n  ", ']');
}

} // namespace

Fields fields(const Errors &error) {
  Fields result;
  for (const auto &[name, part] : error_parts)
    if (error.*part)
      result.emplace_back(name, *(error.*part));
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
  Fields result;
  for (const auto &[name, part] : published_parts)
    if (published)
      result.emplace_back(name, *published.*part);
  return result;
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

std::string summary_json(const Summary &summary) {
  std::string text = concat(summary_opening, json_string(summary.status), ",");
  if (!summary.message.empty())
    text += concat("\n  \"message\": ", json_string(summary.message), ",");
  for (const auto &[name, block] : blocks(summary))
    if (name.empty())
      text += members(block, "  ") + ",";
    else if (!block.empty())
      text += concat("\n  \"", name, "\": {", members(block, "    "), "\n  },");
  return concat(text, "\n  \"warnings\": ", json_list(summary.warnings),
                ",\n  \"caveats\": ", json_list(summary.caveats), "\n}\n");
}

std::string non_finite_value(const Summary &summary) {
  for (const auto &[block_name, block] : blocks(summary))
    for (const auto &[name, value] : block)
      if (!std::isfinite(value))
        return concat(block_name, block_name.empty() ? "" : ".", name);
  return {};
}

} // namespace leapwave::output
