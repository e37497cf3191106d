#include <leapwave/output/trace_files.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/format.h>

#include <boost/endian/conversion.hpp>

#include <bit>

namespace leapwave::output {
namespace {

/// The standard counts bytes from 1.
class Header {
public:
  explicit Header(std::size_t size, std::size_t first_byte = 1)
      : bytes(size, '\0'), first_byte(first_byte) {}

  void put_short(std::size_t byte, double value) {
    boost::endian::store_big_s16(place(byte), static_cast<std::int16_t>(std::lround(value)));
  }
  void put_long(std::size_t byte, double value) {
    boost::endian::store_big_s32(place(byte), static_cast<std::int32_t>(std::lround(value)));
  }

  std::string bytes;

private:
  unsigned char *place(std::size_t byte) {
    return reinterpret_cast<unsigned char *>(&bytes[byte - first_byte]);
  }

  std::size_t first_byte;
};

/// For capitals, digits and the marks that the header uses.
char to_ebcdic(char letter) {
  for (const auto &[run, first] : {std::pair<std::string_view, int>{"ABCDEFGHI", 0xc1},
                                   {"JKLMNOPQR", 0xd1},
                                   {"STUVWXYZ", 0xe2},
                                   {"0123456789", 0xf0},
                                   {".<(+", 0x4b},
                                   {"-/", 0x60},
                                   {",", 0x6b}})
    if (const std::size_t at = run.find(static_cast<char>(std::toupper(letter)));
        at != std::string_view::npos)
      return static_cast<char>(first + at);
  constexpr char blank = 0x40;
  return blank;
}

std::string text_header(const Traces &traces, const SurveyLayout &layout,
                        const SegyScales &scales) {
  constexpr std::size_t n_lines = 40, line_length = 80;
  std::vector<std::string> lines{
      "Synthetic traces by leapwave, in the units of its parameter file",
      layout.traces.as_velocity ? "The values are the time derivative of u"
                                : "The values are u, the displacement or the pressure",
      concat(traces.n_columns - 1, " traces of ", traces.n_rows(), " samples, from time ",
             traces.time(0), " on, every ", layout.traces.interval),
      "The source is the first one. In 2D and 3D the last axis is the elevation"};
  if (layout.n_components > 1)
    lines.emplace_back("Each receiver has a trace for each axis in turn");
  for (const auto &[name, power] : {std::pair{"offsets", scales.offsets},
                                    {"coordinates", scales.coordinates},
                                    {"samples", scales.samples}})
    if (power != 0)
      lines.push_back(concat("The ", name, " are multiplied by 1e", power));
  lines.resize(n_lines - 2);
  lines.insert(lines.end(), {"SEG Y REV1", "END TEXTUAL HEADER"});
  std::string text;
  for (std::size_t i = 1; i <= n_lines; ++i) {
    text += concat(i < 10 ? "C " : "C", i, ' ', lines[i - 1]);
    text.resize(i * line_length, ' ');
  }
  std::ranges::transform(text, text.begin(), to_ebcdic);
  return text;
}

} // namespace

std::string segy_file(const Traces &traces, const SurveyLayout &layout, const SegyScales &scales) {
  const std::size_t n_traces = traces.n_columns - 1;
  const auto n_samples = static_cast<double>(traces.n_rows());
  const double microseconds = 1e6 * layout.traces.interval, scalar = scales.coordinate_scalar;
  const double factor = scalar * std::pow(10., scales.coordinates);
  // The factor that lifts the smallest doubles is too large for a double.
  const long double gain = std::pow(10.L, scales.samples);
  const int time_divisor = segy_time_divisor(traces.time(0));
  LEAPWAVE_ASSERT(n_samples <= largest_segy_number && time_divisor > 0 &&
                      layout.receivers.size() * layout.n_components == n_traces,
                  "what SEG-Y cannot hold was refused");
  constexpr int ieee_floats = 5, revision_1 = 0x100;

  Header file(400, 3201);
  file.put_short(3213, n_traces <= largest_segy_number ? static_cast<double>(n_traces) : 0);
  file.put_short(3217, microseconds);
  file.put_short(3221, n_samples);
  file.put_short(3225, ieee_floats);
  file.put_short(3229, 1); // as recorded
  file.put_short(3255,
                 scales.offsets == 0 && scales.coordinates == 0 ? 1 : 0); // metres, or unknown
  file.put_short(3501, revision_1);
  file.put_short(3503, 1); // all traces have one length
  std::string content = text_header(traces, layout, scales) + file.bytes;

  const int dimension = layout.dimension;
  std::vector<double> offsets;
  for (const double offset : offsets_of(layout))
    offsets.insert(offsets.end(), layout.n_components,
                   std::round(offset * std::pow(10., scales.offsets)));
  // segyio reads a cube of in-lines, cross-lines and offsets. It wants the line numbers to change
  // exactly where the first offset comes again.
  const std::size_t per_line =
      std::find(offsets.begin() + 1, offsets.end(), offsets[0]) - offsets.begin();
  const Point source = layout.sources.empty() ? Point{} : upright(layout.sources[0], dimension);
  for (std::size_t i = 0; i < n_traces; ++i) {
    const Point receiver = upright(layout.receivers[i / layout.n_components], dimension);
    Header trace(240);
    for (const std::size_t byte : {1, 5, 13}) // its number in the line, the file and the record
      trace.put_long(byte, static_cast<double>(i + 1));
    trace.put_long(9, 1); // the record
    // Seismic data, or the in-line, the cross-line and the vertical component.
    const int component = static_cast<int>(i % layout.n_components);
    trace.put_short(29, layout.n_components == 1     ? 1
                        : component + 1 == dimension ? 12
                                                     : 14 - component);
    trace.put_long(37, offsets[i]);
    trace.put_long(41, factor * receiver[2]);
    trace.put_long(45, factor * source[2]);
    for (const std::size_t byte : {69, 71}) // a negative scalar divides
      trace.put_short(byte, scalar > 1 ? -scalar : 1 / scalar);
    for (const std::size_t d : {0, 1}) {
      trace.put_long(73 + 4 * d, factor * source[d]);
      trace.put_long(81 + 4 * d, factor * receiver[d]);
    }
    trace.put_short(89, 1); // the coordinates are lengths
    trace.put_short(109, 1e3 * traces.time(0) * time_divisor);
    trace.put_short(115, n_samples);
    trace.put_short(117, microseconds);
    const std::size_t cross_line = i / per_line + 1;
    trace.put_long(189, 1); // the in-line
    trace.put_long(193, static_cast<double>(cross_line));
    if (scales.samples != 0) { // The transduction constant leads back to the true values.
      trace.put_long(205, 1);
      trace.put_short(209, -scales.samples);
    }
    trace.put_short(215, time_divisor > 1 ? -time_divisor : 1);
    content += trace.bytes;
    for (std::size_t row = 0; row < traces.n_rows(); ++row) {
      const auto value = static_cast<float>(gain * traces.values[row * traces.n_columns + i + 1]);
      const std::uint32_t bits = boost::endian::native_to_big(std::bit_cast<std::uint32_t>(value));
      content.append(reinterpret_cast<const char *>(&bits), sizeof bits);
    }
  }
  return content;
}

} // namespace leapwave::output
