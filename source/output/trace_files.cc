#include <leapwave/output/trace_files.h>

#include <leapwave/base/parallel.h>
#include <leapwave/output/npy.h>
#include <leapwave/output/text.h>

#include <boost/endian/conversion.hpp>

#include <bit>

namespace leapwave::output {

std::vector<const char *> format_names(const TraceOptions &options) {
  std::vector<const char *> names;
  for (const auto &[is_wanted, name] : {std::pair{options.as_npy, npy_name},
                                        {options.as_segy, segy_name},
                                        {options.as_wav, wav_name}})
    if (is_wanted)
      names.push_back(name);
  return names;
}

Traces derived(const Traces &steps, const TraceOptions &options) {
  std::vector<double> times;
  if (options.interval == 0) {
    times = steps.times();
  } else if (steps.n_rows() > 0) {
    const double n_samples = options.n_samples(steps.time(steps.n_rows() - 1) - steps.time(0));
    for (long i = 0; i < std::lround(n_samples); ++i)
      times.push_back(steps.time(0) + static_cast<double>(i) * options.interval);
  }
  return steps.at_times(times, options.as_velocity);
}

void write_csv(Folder &folder, const std::string &name, const Traces &traces) {
  const std::string opening = traces.header + '\n';
  std::string text = opening;
  append_csv_rows(text, traces.values, traces.n_columns);
  folder.write(name, text, opening);
}

std::vector<std::string> write_formats(Folder &folder, const Traces &traces,
                                       const SurveyLayout &layout) {
  if (layout.traces.as_npy) {
    const std::size_t width = traces.n_columns - 1;
    std::string content = npy_header(std::array{traces.n_rows(), width});
    for (std::size_t row = 0; row < traces.n_rows(); ++row)
      content += bytes_of(std::span(traces.values).subspan(row * traces.n_columns + 1, width));
    folder.write(npy_name, content);
  }
  if (layout.traces.as_wav)
    folder.write(wav_name, wav_file(traces, layout.traces.interval));
  if (!layout.traces.as_segy || traces.n_rows() == 0)
    return {};
  const SegyScales scales(traces, layout);
  folder.write(segy_name, segy_file(traces, layout, scales));
  return scales.warnings();
}

std::vector<std::string> on_all_ranks(const std::vector<std::string> &warnings) {
  std::vector<std::string> all(
      static_cast<std::size_t>(parallel::max(static_cast<double>(warnings.size()))));
  for (std::size_t i = 0; i < all.size(); ++i) {
    const std::string own = parallel::is_root() ? warnings[i] : "";
    const std::vector<char> bytes = parallel::gather_bytes(own.data(), own.size());
    all[i].assign(bytes.begin(), bytes.end());
  }
  return all;
}

std::string wav_file(const Traces &traces, double interval) {
  std::string content;
  const auto put = [&](std::uint64_t value, std::size_t n_bytes) {
    boost::endian::native_to_little_inplace(value);
    content.append(reinterpret_cast<const char *>(&value), n_bytes);
  };
  const std::size_t n_channels = traces.n_columns - 1, frame = n_channels * sizeof(float);
  const std::size_t rate = std::lround(1 / interval), n_bytes = frame * traces.n_rows();
  constexpr std::size_t ieee_floats = 3, format_bytes = 18, headers_after_the_first = 50;
  content += "RIFF";
  put(headers_after_the_first + n_bytes, 4);
  content += "WAVEfmt ";
  put(format_bytes, 4);
  put(ieee_floats, 2);
  put(n_channels, 2);
  put(rate, 4);
  put(rate * frame, 4);
  put(frame, 2);
  put(8 * sizeof(float), 2);
  put(0, 2);
  content += "fact";
  put(4, 4);
  put(traces.n_rows(), 4);
  content += "data";
  put(n_bytes, 4);

  double peak = 0;
  for (std::size_t i = 0; i < traces.values.size(); ++i)
    if (i % traces.n_columns > 0)
      peak = std::max(peak, std::abs(traces.values[i]));
  for (std::size_t i = 0; i < traces.values.size(); ++i)
    if (i % traces.n_columns > 0)
      put(std::bit_cast<std::uint32_t>(static_cast<float>(peak > 0 ? traces.values[i] / peak : 0)),
          sizeof(float));
  return content;
}

} // namespace leapwave::output
