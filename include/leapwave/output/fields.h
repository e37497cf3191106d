#pragma once

#include <leapwave/base/figures.h>

#include <string_view>
#include <utility>

namespace leapwave::output {

using Fields = std::vector<std::pair<std::string, double>>;

/// A block that was not computed has no fields.
Fields fields(const Errors &error);
Fields fields(const Measured &measured);
Fields fields(const std::optional<PublishedBound> &published);
Fields fields(const std::optional<SharpBound> &sharp);

Fields fields(const HistoryRow &row);

Fields accumulated_parts(const SharpBound &sharp);

bool all_finite(const Fields &fields);

inline constexpr std::string_view summary_opening = "{\n  \"format\": 1,\n  \"status\": ";

/// A number that is not finite becomes null, as JSON has nothing else for it.
std::string summary_json(const Summary &summary);

/// Returns the name of a value that is not finite, such as "energy.max", or nothing.
std::string non_finite_value(const Summary &summary);

/// The console calls u and its time derivative by these names.
struct FieldNames {
  std::string u = "displacement", v = "velocity";
};

/// Returns the table and advice that end a run, without a final line end.
std::string closing_report_text(const Summary &summary, const FieldNames &names = {});

} // namespace leapwave::output
