#pragma once

#include <leapwave/base/figures.h>

#include <string>
#include <utility>
#include <vector>

/// The names under which figures appear in summary.json, history.csv and study.csv.
namespace leapwave::output {

using Fields = std::vector<std::pair<std::string, double>>;

/// Empty for a block that was not computed.
Fields fields(const Errors &error);
Fields fields(const Measured &measured);
Fields fields(const std::optional<PublishedBound> &published);
Fields fields(const std::optional<SharpBound> &sharp);

/// The columns of history.csv.
Fields fields(const HistoryRow &row);

/// The five parts that the sharp bound accumulates.
Fields accumulated_parts(const SharpBound &sharp);

bool all_finite(const Fields &fields);

} // namespace leapwave::output
