#include "binary_model.h"

#include <leapwave/base/format.h>

#include <bit>

namespace leapwave {
namespace {

constexpr std::size_t text_bytes = 3200, header_bytes = 3600, trace_header_bytes = 240;
/// Places in the file's header, and in a trace's.
constexpr std::size_t samples_at = 3220, format_at = 3224, revision_at = 3500, extensions_at = 3504;
constexpr std::size_t trace_samples_at = 114, in_line_at = 188, cross_line_at = 192;

/// The traces that a 3D file has on its first line, by the numbers in their headers; else 0.
std::ptrdiff_t traces_on_a_line(std::string_view traces, std::size_t trace_bytes) {
  for (const std::size_t at : {in_line_at, cross_line_at}) {
    std::size_t end = trace_bytes;
    while (end < traces.size() && traces.substr(end + at, 4) == traces.substr(at, 4))
      end += trace_bytes;
    if (end > trace_bytes && end < traces.size() && traces.size() % end == 0)
      return static_cast<std::ptrdiff_t>(end / trace_bytes);
  }
  return 0;
}

} // namespace

std::optional<StoredArray> find_segy_array(std::string_view bytes, bool is_named_so,
                                           const ModelRequest &request) {
  const auto give_up = [&](const std::string &problem) {
    if (is_named_so)
      throw InputError(concat(request.origin, ": ", problem));
    return std::nullopt;
  };
  if (bytes.size() <= header_bytes + trace_header_bytes)
    return give_up(concat("the file has ", bytes.size(), " bytes, too few for SEG-Y."));

  // The format's code is below 256, which tells the byte order.
  StoredArray array;
  array.is_big_endian = bytes[format_at] == 0;
  const auto word = [&](std::size_t at) -> std::size_t {
    return Samples::load<std::uint16_t>(&bytes[at], array.is_big_endian !=
                                                        (std::endian::native == std::endian::big));
  };
  using Type = Samples::Type;
  static const std::map<std::size_t, Type> types{
      {1, Type::ibm}, {2, Type::int32}, {3, Type::int16}, {5, Type::float32}, {6, Type::float64}};
  if (!types.contains(word(format_at)))
    return give_up(concat("the SEG-Y header has the sample format ", word(format_at),
                          ". Save it with IBM (1) or IEEE (5) floats."));
  array.type = types.at(word(format_at));

  // Before revision 1, the count of further text headers may hold anything.
  const std::size_t start =
      header_bytes + (word(revision_at) != 0 ? text_bytes * word(extensions_at) : 0);
  if (start + trace_header_bytes >= bytes.size())
    return give_up("the SEG-Y file ends within its headers. Fetch or write it anew.");
  const std::size_t n_samples =
      word(samples_at) != 0 ? word(samples_at) : word(start + trace_samples_at);
  const std::size_t trace_bytes = trace_header_bytes + n_samples * Samples::size_of(array.type);
  const std::string_view traces = bytes.substr(start);
  if (traces.size() % trace_bytes != 0)
    return give_up(concat(
        "the ", traces.size(), " bytes after the SEG-Y header are no whole number of traces of ",
        n_samples, " samples. The file is cut off, or its traces differ in length."));

  const auto n_traces = static_cast<std::ptrdiff_t>(traces.size() / trace_bytes);
  const auto stride = static_cast<std::ptrdiff_t>(trace_bytes);
  array.offset = start + trace_header_bytes;
  if (request.dimension == 3) {
    const std::ptrdiff_t given = request.grid.samples[request.grid.axes[1]];
    const std::ptrdiff_t on_a_line = given > 0 ? given : traces_on_a_line(traces, trace_bytes);
    if (on_a_line == 0 || n_traces % on_a_line != 0)
      throw InputError(concat(request.origin, ": the file has ", n_traces, " traces of ", n_samples,
                              " samples. Say in Model grid/Samples how they fill a grid in 3D."));
    array.counts = {n_traces / on_a_line, on_a_line};
    array.strides = {on_a_line * stride, stride};
  } else if (request.dimension == 2 || n_traces > 1) {
    array.counts = {n_traces};
    array.strides = {stride};
  }
  array.counts.push_back(static_cast<std::ptrdiff_t>(n_samples));
  array.strides.push_back(Samples::size_of(array.type));
  return array;
}

} // namespace leapwave
