#include "sections.h"

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/input/receivers.h>
#include <leapwave/problem/limits.h>

#include <algorithm>

namespace leapwave {
namespace {

constexpr const char *interval_key = "Receivers/Interval", *formats_key = "Receivers/Formats";

void read_formats(SettingReader &in, TraceOptions &options) {
  for (const std::string_view word : split_list(in.text(formats_key), ",; ")) {
    const std::string name = normal_name(word);
    if (name == "npy")
      options.as_npy = true;
    else if (name == "segy" || name == "sgy" || name == "seg-y")
      options.as_segy = true;
    else if (name == "wav")
      options.as_wav = true;
    else if (!name.empty() && name != "csv")
      in.parameters.refuse(formats_key, concat('"', excerpt(word),
                                               "\" is no format. Choose among npy, segy and wav."));
  }
}

/// Every format can hold 1, 2 or 5 times a power of ten.
double chosen_interval(const Parameters &parameters) {
  // With twice the Nyquist rate, a plot of the samples looks like the wave.
  constexpr double samples_in_a_period = 4;
  // Without a frequency, this count still fits SEG-Y after the interval is rounded down.
  constexpr double usual_count = 1e4;
  double frequency = 0;
  for (const PointSource &source : parameters.shot.sources)
    frequency = std::max(frequency, source.highest_frequency);
  double longest = frequency > 0 ? 1 / (samples_in_a_period * frequency)
                                 : (parameters.time.end - parameters.time.start) / usual_count;
  if (parameters.traces.as_segy)
    longest = std::clamp(longest, 1e-6, 1e-6 * largest_segy_number);
  if (parameters.traces.as_wav)
    longest = std::min(longest, 1.);
  constexpr double rounding = 1 + 1e-9;
  const int exponent = static_cast<int>(std::floor(std::log10(rounding * longest)));
  const double digit = rounding * longest / std::pow(10, exponent);
  return *parse_number(concat(digit >= 5 ? 5 : digit >= 2 ? 2 : 1, 'e', exponent));
}

void check_segy(const Parameters &parameters, double n_samples) {
  const double interval = parameters.traces.interval, microseconds = 1e6 * interval;
  constexpr double rounding = 1e-9;
  if (std::abs(microseconds - std::round(microseconds)) > rounding * microseconds ||
      std::round(microseconds) > largest_segy_number)
    parameters.refuse(interval_key,
                      concat("SEG-Y holds the interval as a whole number of microseconds, up to ",
                             largest_segy_number, ", and this is ", microseconds,
                             ". Choose such an Interval, or the format npy."));
  if (n_samples > largest_segy_number)
    parameters.refuse(interval_key,
                      concat("at an interval of ", interval, " a trace has ",
                             std::lround(n_samples), " samples, and SEG-Y holds ",
                             largest_segy_number,
                             ". Choose a longer Interval, an earlier End, or the format npy."));
  if (segy_time_divisor(parameters.time.start) == 0)
    parameters.refuse(
        "Time/Start",
        concat(
            "SEG-Y holds the first sample's time in milliseconds, with digits that make at most ",
            largest_segy_number, ". Round Start, or choose the format npy."));
}

void check_wav(Parameters &parameters, double n_samples) {
  // A frame's size has 16 bits, and the sizes of a second and of the file have 32.
  constexpr double most_channels = 16383, most_values = 1.07e9;
  // The first error in pitch is inaudible, and the second is a sixth of a semitone.
  constexpr double exact_enough = 1e-5, too_far = 1e-2;
  const auto n_channels =
      static_cast<double>(parameters.shot.receivers.size()) * parameters.n_components();
  const double rate = 1 / parameters.traces.interval, miss = std::abs(std::round(rate) / rate - 1);
  if (n_channels > most_channels || n_channels * std::max(rate, n_samples) > most_values)
    parameters.refuse(formats_key, concat("WAV holds at most ", most_channels,
                                          " channels, and 4 GB in all and in a second. Use fewer "
                                          "receivers, a longer Interval, or npy."));
  if (miss > too_far)
    parameters.refuse(interval_key,
                      concat("WAV holds a whole number of samples a second, and this makes ", rate,
                             ". Choose an Interval such as 1/8000."));
  if (miss > exact_enough)
    parameters.warnings.push_back(
        concat("receivers.wav states the rate ", std::lround(rate), " in place of ", rate,
               ", as it holds whole numbers only. Write Receivers/Interval as 1/",
               std::lround(rate), "."));
}

void read_trace_options(SettingReader &in) {
  Parameters &parameters = in.parameters;
  TraceOptions &options = parameters.traces;
  const std::string quantity_key = "Receivers/Quantity";
  options.interval = in.number(interval_key);
  options.as_velocity = in.choice<int>(quantity_key) == 1;
  read_formats(in, options);
  // The traces are derived anew from the steps, so a resumed run may deliver them otherwise.
  parameters.identity.erase(interval_key);
  parameters.identity.erase(quantity_key);
  if (parameters.shot.receivers.empty()) {
    for (const char *key : {interval_key, formats_key, quantity_key.c_str()})
      in.require_unused(key, "Receivers/Positions", "");
    options = {};
  }
  if (options.interval == 0 && (options.as_npy || options.as_segy || options.as_wav))
    options.interval = chosen_interval(parameters);
  if (options.are_derived())
    parameters.identity[interval_key] = "set, or Formats or Quantity is";
  if (options.interval == 0)
    return;

  const double n_samples = options.n_samples(parameters.time.end - parameters.time.start);
  if (n_samples < 2 && in.differs_from_default(interval_key))
    parameters.refuse(interval_key,
                      "this is longer than the run. Give it in the units of Time/End.");
  if (n_samples * static_cast<double>(parameters.shot.receivers.size()) *
          parameters.n_components() >
      limits::trace_values)
    parameters.refuse(interval_key,
                      concat("this makes ", n_samples,
                             " samples for each receiver, and the limit for all together is ",
                             limits::trace_values, ". Choose a longer Interval."));
  if (options.as_segy)
    check_segy(parameters, n_samples);
  if (options.as_wav)
    check_wav(parameters, n_samples);
}

} // namespace

void read_receivers(SettingReader &in) {
  std::vector<Receiver> &receivers = in.parameters.shot.receivers;
  const auto add = [&](const char *key, std::vector<Receiver> more) {
    for (Receiver &receiver : more)
      receivers.emplace_back(std::move(receiver)).key = key;
  };
  const char *const positions = "Receivers/Positions", *const file = "Receivers/File",
                    *const lines = "Receivers/Lines";
  add(positions, in.points(positions));
  const GeometrySettings &geometry = in.parameters.geometry;
  const std::optional<double> surface =
      geometry.shape == Shape::box ? std::optional(geometry.upper[2]) : std::nullopt;
  if (!in.text(file).empty())
    add(file, read_receiver_table(in.file(file, limits::table_file_bytes), in.parameters.dimension,
                                  in.parameters.warnings, surface));
  add(lines, in.lines(lines));
  name_receivers(receivers, origin_of(in.parameters, in.text(file).empty() ? positions : file));
  read_trace_options(in);
}

void read_grid(SettingReader &in) {
  const std::string key = "Output/Grid";
  if (in.text(key).empty())
    return;
  double n_points = 1;
  for (int d = 0; const double count : in.numbers(key, in.parameters.dimension, "direction")) {
    in.parameters.grid[d++] = std::lround(count);
    n_points *= count;
  }
  if (n_points > limits::map_points)
    in.parameters.refuse(key, concat("this makes ", n_points, " points, and the limit is ",
                                     limits::map_points, ". Use fewer."));
}

std::vector<std::string> Parameters::trace_columns() const {
  std::vector<std::string> names;
  for (const Receiver &receiver : shot.receivers)
    for (int c = 0; c < n_components(); ++c)
      names.push_back(n_components() > 1 ? concat(receiver.name, '.', "xyz"[c]) : receiver.name);
  return names;
}

} // namespace leapwave
