#include "segy_lines.h"

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>

#include <map>

namespace leapwave {
namespace {

using Traces = std::vector<SegyFile::Trace>;
using Place = std::array<long, 2>;

enum Kind { in_line, cross_line };
constexpr std::array kind_names{"in-line", "cross-line"};

template <typename Item>
void keep_distinct(std::vector<Item> &items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

/// These line numbers occur in a file, in ascending order.
struct ErrorIndicators {
  std::array<std::vector<long>, 2> numbers;
  std::vector<Place> places;

  explicit ErrorIndicators(const Traces &traces) {
    for (const SegyFile::Trace &trace : traces)
      places.push_back(trace.lines);
    keep_distinct(places);
    for (const Kind kind : {in_line, cross_line}) {
      for (const Place &place : places)
        numbers[kind].push_back(place[kind]);
      keep_distinct(numbers[kind]);
    }
  }

  std::ptrdiff_t count(int kind) const { return std::ssize(numbers[kind]); }
  std::ptrdiff_t n_nodes() const { return count(in_line) * count(cross_line); }
  /// A section, even an oblique one, meets a new line with each trace. So do bytes of other use.
  bool covers_an_area() const { return std::ssize(places) >= count(in_line) + count(cross_line); }
  std::string text() const {
    return concat(counted(count(in_line), "in-line"), " and ",
                  counted(count(cross_line), "cross-line"));
  }
};

/// Some writers give only one kind of line number. The traces on each line are then counted.
/// Returns the kind that is given.
std::optional<Kind> fill_in_missing_numbers(Traces &traces) {
  const ErrorIndicators survey(traces);
  for (const Kind given : {in_line, cross_line})
    if (survey.count(1 - given) == 1 && survey.count(given) > 1 &&
        2 * survey.count(given) <= std::ssize(traces)) {
      std::map<long, long> n_seen;
      for (SegyFile::Trace &trace : traces)
        trace.lines[1 - given] = ++n_seen[trace.lines[given]];
      return given;
    }
  return std::nullopt;
}

/// The result is empty if the numbers are evenly spaced.
std::string describe_uneven_step(const ErrorIndicators &survey, int kind) {
  const std::vector<long> &numbers = survey.numbers[kind];
  long least = numbers.back() - numbers.front();
  for (std::size_t i = 1; i < numbers.size(); ++i)
    least = std::min(least, numbers[i] - numbers[i - 1]);
  // Numbers that stand for coordinates may be rounded.
  const long most = least > 1 ? least + 1 : least;
  for (std::size_t i = 1; i < numbers.size(); ++i)
    if (numbers[i] - numbers[i - 1] > most)
      return concat("the ", kind_names[kind], " numbers jump from ", numbers[i - 1], " to ",
                    numbers[i], ", and elsewhere by ", least,
                    ". The traces must be evenly spaced: fill in the missing ones.");
  return {};
}

/// The result is empty if each node of an even grid has one trace.
std::string describe_flaw(const ErrorIndicators &survey, const Traces &traces) {
  if (survey.places.size() < traces.size()) {
    Traces sorted = traces;
    std::ranges::sort(sorted, {}, &SegyFile::Trace::lines);
    const Place twice = std::ranges::adjacent_find(sorted, {}, &SegyFile::Trace::lines)->lines;
    return concat("in-line ", twice[in_line], " has several traces on cross-line ",
                  twice[cross_line], ". A model has one at each place: remove the others.");
  }
  auto next = survey.places.begin();
  for (const long first : survey.numbers[in_line])
    for (const long second : survey.numbers[cross_line])
      if (next == survey.places.end() || *next++ != Place{first, second})
        return concat("the cube is ragged: its ", survey.text(), " have only ", traces.size(),
                      " traces, and in-line ", first, " has none on cross-line ", second,
                      ". Pad or crop it to a rectangle.");
  const std::string uneven = describe_uneven_step(survey, in_line);
  return uneven.empty() ? describe_uneven_step(survey, cross_line) : uneven;
}

/// This tells how a full cube is stored line by line.
struct Storage {
  Kind slow = in_line;
  /// Each kind of line has an entry.
  std::array<bool, 2> descends{};
};

std::optional<Storage> find_storage(const ErrorIndicators &survey, const Traces &traces) {
  Storage storage{traces[0].lines[in_line] == traces[1].lines[in_line] ? in_line : cross_line};
  const std::ptrdiff_t on_a_line = survey.count(1 - storage.slow);
  for (const Kind kind : {in_line, cross_line}) {
    storage.descends[kind] = traces[0].lines[kind] != survey.numbers[kind].front();
    for (std::ptrdiff_t i = 0; i < std::ssize(traces); ++i) {
      const std::ptrdiff_t index = kind == storage.slow ? i / on_a_line : i % on_a_line;
      if (traces[i].lines[kind] !=
          survey.numbers[kind][storage.descends[kind] ? survey.count(kind) - 1 - index : index])
        return std::nullopt;
    }
  }
  return storage;
}

/// Model grid describes the file's order, since line numbers do not say where x and y point. Keys
/// that take no notice of an unusual order were likely written without knowing of it.
void warn_of_unusual_storage(const Storage &storage, const ErrorIndicators &survey,
                             const ModelRequest &request, std::vector<std::string> &warnings) {
  std::array axes = request.grid.axes;
  if (storage.slow == cross_line && axes[0] < axes[1])
    warnings.push_back(
        concat(request.origin,
               ": the cube is sorted by cross-line, so its cross-line numbers count along ",
               "xyz"[axes[0]], " and its in-line numbers along ", "xyz"[axes[1]],
               ". For the reverse, set Model grid/Axes = ", "xyz"[axes[1]], ", ", "xyz"[axes[0]],
               ", ", "xyz"[axes[2]], "."));
  for (const Kind kind : {in_line, cross_line})
    if (const int d = axes[kind == storage.slow ? 0 : 1];
        storage.descends[kind] && request.grid.spacing[d] > 0) {
      const double origin = request.grid.origin[d], spacing = request.grid.spacing[d];
      warnings.push_back(concat(
          request.origin, ": the ", kind_names[kind], " numbers descend, so ", kind_names[kind],
          ' ', survey.numbers[kind].back(), " lies at ", "xyz"[d], " = ", coordinate_text(origin),
          ". To have them grow with ", "xyz"[d], ", give that ", "direction the Origin ",
          coordinate_text(origin + static_cast<double>(survey.count(kind) - 1) * spacing),
          " and the Spacing ", coordinate_text(-spacing), " in Model grid."));
    }
}

std::vector<std::ptrdiff_t> arrange_cube(SegyFile &file, const ModelRequest &request,
                                         std::vector<std::string> &warnings) {
  Traces &traces = file.traces;
  fill_in_missing_numbers(traces);
  const ErrorIndicators survey(traces);
  const std::array given{request.grid.samples[request.grid.axes[0]],
                         request.grid.samples[request.grid.axes[1]]};
  if (!survey.covers_an_area()) {
    if (given[1] == 0 || std::ssize(traces) % given[1] != 0)
      throw InputError(concat(request.origin, ": the file has ", traces.size(), " traces of ",
                              file.n_samples, " samples, and the line numbers in their bytes 189 ",
                              "and 193 make no cube. Say in Model grid/Samples how they fill a ",
                              "grid in 3D."));
    return {std::ssize(traces) / given[1], given[1]};
  }
  if (const std::string flaw = describe_flaw(survey, traces); !flaw.empty())
    throw InputError(concat(request.origin, ": ", flaw));

  const std::optional<Storage> storage = find_storage(survey, traces);
  if (storage)
    warn_of_unusual_storage(*storage, survey, request, warnings);
  else
    std::ranges::sort(traces, {}, &SegyFile::Trace::lines);
  const Kind slow = storage ? storage->slow : in_line;
  std::vector counts{survey.count(slow), survey.count(1 - slow)};
  if (given[0] > 0 && !std::ranges::equal(given, counts))
    throw InputError(concat(
        request.origin, ": the file has ", counted(counts[0], kind_names[slow]), " along ",
        "xyz"[request.grid.axes[0]], " and ", counted(counts[1], kind_names[1 - slow]), " along ",
        "xyz"[request.grid.axes[1]], ", and Model grid/Samples has ", given[0], " and ", given[1],
        std::ranges::is_permutation(given, counts)
            ? ". The axes are likely swapped: set Model grid/Axes."
            : ". Correct that key, or remove it."));
  return counts;
}

void check_is_a_section(Traces traces, const ModelRequest &request,
                        std::vector<std::string> &warnings) {
  const std::optional<Kind> only_kind = fill_in_missing_numbers(traces);
  const ErrorIndicators survey(traces);
  const std::string remedy = "Set Dimension = 3, or save one line as a file of its own.";
  if (survey.covers_an_area()) {
    // A winding section fills little of its rectangle, and a lone number may be a shot point's.
    if (!only_kind && 2 * std::ssize(survey.places) >= survey.n_nodes())
      throw InputError(concat(request.origin, ": the file is a cube of ", survey.text(),
                              ", and Dimension is ", request.dimension, ". ", remedy));
    warnings.push_back(concat(
        request.origin, ": the traces are laid side by side, but their numbers speak of ",
        only_kind ? counted(survey.count(*only_kind), kind_names[*only_kind]) : survey.text(),
        ". Is the file a cube? ", remedy));
    return;
  }
  for (const Kind kind : {in_line, cross_line})
    if (survey.count(1 - kind) == 1)
      if (const std::string uneven = describe_uneven_step(survey, kind); !uneven.empty())
        warnings.push_back(concat(request.origin, ": ", uneven));
}

} // namespace

std::vector<std::ptrdiff_t> arrange_traces(SegyFile &file, const ModelRequest &request,
                                           std::vector<std::string> &warnings) {
  if (request.dimension == 3)
    return arrange_cube(file, request, warnings);
  check_is_a_section(file.traces, request, warnings);
  if (request.dimension == 1 && file.traces.size() == 1)
    return {};
  return {std::ssize(file.traces)};
}

} // namespace leapwave
