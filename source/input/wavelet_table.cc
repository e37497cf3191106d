#include <leapwave/input/wavelet.h>

#include "sampled_curve.h"

#include <leapwave/base/format.h>
#include <leapwave/base/words.h>
#include <leapwave/input/table_reader.h>
#include <leapwave/problem/limits.h>

#include <algorithm>

namespace leapwave {
namespace {

struct Row : SampledCurve::Sample {
  long line = 0;
};

std::vector<Row> read_rows(TableReader &table) {
  const auto positions = table.positions();
  std::vector<Row> rows;
  do
    rows.push_back({{table.number(*positions[0]), table.number(*positions[1])}, table.line()});
  while (table.next_row());
  if (rows.size() < 2)
    table.refuse(rows.front().line, "a wavelet needs at least two rows of time and value.");

  // Sorting would hide swapped columns and two tables joined into one.
  if (rows.back().time < rows.front().time)
    std::ranges::reverse(rows);
  for (auto row = rows.begin() + 1; row != rows.end(); ++row)
    if (!(row->time > row[-1].time))
      table.refuse(row->line, concat("the time ", number_text(row->time), " is not after the ",
                                     number_text(row[-1].time), " of line ", row[-1].line,
                                     ". Sort the rows by time, with enough digits to tell the ",
                                     "times apart. For a jump, put two rows close together."));
  return rows;
}

} // namespace

Wavelet read_wavelet_table(const std::filesystem::path &file, std::vector<std::string> &warnings) {
  TableReader table(
      file, limits::table_file_bytes,
      {{{"time", "t"}, Column::Role::coordinate},
       {{"value", "amplitude", "signal", "wavelet", "force", "amp"}, Column::Role::value}});
  const std::vector<Row> rows = read_rows(table);
  table.add_warnings(warnings);

  // Zeros that pad the table are left out, so that the samples resolve the signal itself.
  const auto is_set = [](const Row &row) { return row.value != 0; };
  double from = rows.front().time, until = rows.back().time;
  if (const auto first = std::ranges::find_if(rows, is_set); first != rows.end()) {
    const auto last = std::find_if(rows.rbegin(), rows.rend(), is_set);
    from = (first == rows.begin() ? first : first - 1)->time;
    until = (last == rows.rbegin() ? last : last - 1)->time;
  }
  const auto curve = std::make_shared<const SampledCurve>(
      std::vector<SampledCurve::Sample>(rows.begin(), rows.end()));
  const auto signal = [curve](const Point &, double time) { return (*curve)(time); };
  Wavelet wavelet = sampled_wavelet(Formula(signal, true, 0, file.string()), from, until);
  wavelet.active_from = std::max(wavelet.active_from, from);
  wavelet.active_until = std::min(wavelet.active_until, until);
  return wavelet;
}

} // namespace leapwave
