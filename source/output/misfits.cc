#include <leapwave/output/misfits.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/output/text.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fstream>

namespace leapwave::output {
namespace {

std::vector<std::string> split_header(const std::string &header) {
  std::vector<std::string> names(1);
  bool is_quoted = false;
  for (const char letter : header) {
    is_quoted ^= letter == '"';
    if (letter == ',' && !is_quoted)
      names.emplace_back();
    else
      names.back() += letter;
  }
  return names;
}

} // namespace

Traces Traces::read(const std::filesystem::path &path) {
  const auto damaged = [&] {
    return RunError(concat(path.string(), " is missing or has changed since leapwave wrote it."));
  };
  std::ifstream stream(path);
  Traces traces;
  if (!std::getline(stream, traces.header))
    throw damaged();
  traces.n_columns = split_header(traces.header).size();
  for (std::string line; std::getline(stream, line);) {
    const char *next = line.data(), *end = next + line.size();
    for (std::size_t column = 0; column < traces.n_columns; ++column) {
      const auto [stop, error] = std::from_chars(next, end, traces.values.emplace_back());
      // Some libraries call a subnormal number out of range, and leave the zero.
      if (error == std::errc::invalid_argument)
        throw damaged();
      next = std::min(stop + 1, end);
    }
  }
  return traces;
}

std::vector<double> Traces::times() const {
  std::vector<double> result(n_rows());
  for (std::size_t row = 0; row < result.size(); ++row)
    result[row] = time(row);
  return result;
}

Traces Traces::at_times(const std::vector<double> &wanted, bool differentiates) const {
  // At twelve rows in a dominant period, this is far more exact than the scheme.
  const std::size_t n_points = std::min<std::size_t>(8, n_rows());
  Traces result{header, n_columns, std::vector<double>(wanted.size() * n_columns)};
  for (std::size_t row = 0, first = 0; row < wanted.size(); ++row) {
    double *target = &result.values[row * n_columns];
    const double when = target[0] = wanted[row];
    while (first + n_points < n_rows() && time(first + n_points / 2) < when)
      ++first;
    for (std::size_t i = first; i < first + n_points; ++i) {
      double value = 1, slope = 0;
      for (std::size_t j = first; j < first + n_points; ++j)
        if (j != i) {
          slope = (slope * (when - time(j)) + value) / (time(i) - time(j));
          value *= (when - time(j)) / (time(i) - time(j));
        }
      const double weight = differentiates ? slope : value;
      for (std::size_t column = 1; column < n_columns; ++column)
        target[column] += weight * values[i * n_columns + column];
    }
  }
  return result;
}

std::vector<double> misfits(const Traces &traces, const Traces &better, int n_components,
                            const std::vector<bool> &left_out) {
  LEAPWAVE_ASSERT(traces.n_columns == better.n_columns, "both tables are of the same receivers");
  const std::size_t n_rows = std::min(traces.n_rows(), better.n_rows()), width = traces.n_columns;
  // Any amplitude that a run takes must survive being squared.
  double scale = 0;
  for (std::size_t i = 0; i < n_rows * width; ++i)
    if (i % width > 0)
      scale = std::max({scale, std::abs(traces.values[i]), std::abs(better.values[i])});
  std::vector<double> distances((width - 1) / n_components), norms(distances);
  for (std::size_t row = 0; row < n_rows && scale > 0; ++row) {
    const double length =
        traces.time(std::min(row + 1, n_rows - 1)) - traces.time(row - (row > 0 ? 1 : 0));
    for (std::size_t i = 0; i + 1 < width; ++i) {
      const double value = better.values[row * width + i + 1] / scale;
      distances[i / n_components] +=
          length * std::pow(traces.values[row * width + i + 1] / scale - value, 2);
      norms[i / n_components] += length * value * value;
    }
  }
  constexpr double least_share = 0.01;
  const double least = least_share * least_share * largest_misfit(norms, left_out);
  for (std::size_t i = 0; i < distances.size(); ++i)
    if (distances[i] > 0)
      distances[i] = least > 0 ? std::sqrt(distances[i] / std::max(norms[i], least)) : 1;
  return distances;
}

double largest_misfit(const std::vector<double> &misfits, const std::vector<bool> &left_out) {
  double largest = 0;
  for (std::size_t i = 0; i < misfits.size(); ++i)
    if ((left_out.empty() || !left_out[i]) && !(misfits[i] <= largest))
      largest = misfits[i];
  return largest;
}

void write_misfits(Folder &folder, const std::string &header, const std::vector<double> &values) {
  constexpr std::string_view opening = "name,misfit\n";
  const std::vector<std::string> names = split_header(header);
  std::string text(opening);
  const std::size_t n_components = (names.size() - 1) / values.size();
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::string name = names[i * n_components + 1];
    if (n_components > 1)
      name.erase(name.rfind(".x"), 2);
    text += concat(name, ',', exact(values[i]), '\n');
  }
  folder.write(misfits_name, text, opening);
}

std::string traces_header(const std::vector<std::string> &columns) {
  std::string header = "time";
  for (const std::string &name : columns)
    header += ',' + csv_field(name);
  return header;
}

} // namespace leapwave::output
