#include "segy_file.h"

#include <leapwave/base/format.h>

#include <bit>
#include <map>
#include <utility>

namespace leapwave {

/// These fields lie in the binary header. The standard counts bytes from 1.
struct SegyFile::Field {
  std::size_t first_byte, size;
  int since_revision = 0;
};

namespace {

constexpr std::size_t label_bytes = 128, text_bytes = 3200, header_bytes = 3600,
                      trace_header_bytes = 240;
/// These places in the file's header count from 0.
constexpr std::size_t format_at = 3224, byte_order_at = 3296, revision_at = 3500;
/// These places lie in a trace's header, and in the first extra header that follows it.
constexpr std::size_t length_at = 114, weight_at = 168, in_line_at = 188, cross_line_at = 192;
constexpr std::size_t long_length_at = 136, n_extra_headers_at = 156;
constexpr auto nowhere = std::string_view::npos;

/// A text has zero bytes only as padding at its end. A trace has them in its header.
bool starts_with_text_record(std::string_view bytes) {
  const std::string_view record = bytes.substr(0, text_bytes);
  return record.size() == text_bytes &&
         record.find_first_not_of('\0', record.find('\0')) == nowhere;
}

/// The stanza may be in ASCII or EBCDIC, and its blanks and letter case do not count.
bool has_end_stanza(std::string_view record) {
  std::string ascii, ebcdic;
  for (const unsigned char c : record) {
    if (c != ' ')
      ascii += static_cast<char>(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
    if (c != 0x40)
      ebcdic += static_cast<char>(c >= 0x81 && c <= 0xA9 ? c + 0x40 : c);
  }
  return ascii.find("((SEG:ENDTEXT))") != nowhere ||
         ebcdic.find("\x4D\x4D\xE2\xC5\xC7\x7A\xC5\xD5\xC4\xE3\xC5\xE7\xE3\x5D\x5D") != nowhere;
}

} // namespace

SegyFile::SegyFile(std::string_view bytes) : bytes(bytes) {
  problem = read_headers();
}

std::uint64_t SegyFile::unsigned_at(std::size_t at, std::size_t size) const {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t place = order == ByteOrder::little            ? size - 1 - i
                              : order == ByteOrder::big || size < 2 ? i
                                                                    : i ^ 1;
    value = value << 8 | static_cast<unsigned char>(bytes[at + place]);
  }
  return value;
}

std::int64_t SegyFile::signed_at(std::size_t at, std::size_t size) const {
  const std::uint64_t sign = std::uint64_t{1} << (8 * size - 1);
  return static_cast<std::int64_t>((unsigned_at(at, size) ^ sign) - sign);
}

std::uint64_t SegyFile::unsigned_field(const Field &field) const {
  return revision < field.since_revision ? 0
                                         : unsigned_at(label + field.first_byte - 1, field.size);
}

std::int64_t SegyFile::signed_field(const Field &field) const {
  return revision < field.since_revision ? 0 : signed_at(label + field.first_byte - 1, field.size);
}

std::string SegyFile::read_headers() {
  // A label gives its number in four characters, and then a revision such as SY2.0.
  if (bytes.size() > label_bytes && bytes.substr(4, 2) == "SY" && bytes[7] == '.')
    label = label_bytes;
  if (bytes.size() <= label + header_bytes + trace_header_bytes)
    return concat("the file has ", bytes.size(), " bytes, too few for SEG-Y.");

  // The format's code is below 256, which tells the byte order of a file that does not state it.
  order = bytes[label + format_at] == 0                          ? ByteOrder::big
          : bytes.substr(label + byte_order_at, 4) == "\2\1\4\3" ? ByteOrder::swapped_pairs
                                                                 : ByteOrder::little;
  // Many writers treat the major and the minor number as one integer, and so exchange them.
  int major = static_cast<unsigned char>(bytes[label + revision_at]),
      minor = static_cast<unsigned char>(bytes[label + revision_at + 1]);
  if (major == 0)
    std::swap(major, minor);
  // Before revision 1 these bytes may hold anything.
  revision = major <= 2 ? major : 0;
  if (std::string trouble = read_format(); !trouble.empty())
    return trouble;

  constexpr Field fixed_length{3503, 2, 1}, length{3221, 2}, long_length{3269, 4, 2};
  // Revision 2.1 gives the last two of these bytes to the type of the survey.
  const Field extra_headers{3507, minor == 0 ? 4U : 2U, 2};
  has_fixed_length = unsigned_field(fixed_length) == 1;
  most_extra_headers = unsigned_field(extra_headers);
  n_samples = unsigned_field(unsigned_field(long_length) != 0 ? long_length : length);

  const std::size_t start = find_first_trace();
  if (start < label + header_bytes || start >= bytes.size() ||
      bytes.size() - start <= trace_header_bytes * (most_extra_headers > 0 ? 2 : 1))
    return "the SEG-Y file ends within its headers, or they are damaged. Fetch or write it anew.";
  std::string trouble = find_traces(start);
  // The traces' own headers may know better than the file's.
  if (const std::size_t stated = stated_length(start);
      !trouble.empty() && stated != 0 && stated != n_samples) {
    const bool was_missing = std::exchange(n_samples, stated) == 0;
    if (std::string second = find_traces(start); second.empty() || was_missing)
      return second;
  }
  return trouble;
}

std::string SegyFile::read_format() {
  using enum Encoding;
  using Type = Samples::Type;
  static const std::map<std::uint64_t, Format> formats{{1, {ibm, 4, Type::ibm}},
                                                       {2, {signed_integer, 4, Type::int32}},
                                                       {3, {signed_integer, 2, Type::int16}},
                                                       {4, {with_gain, 4}},
                                                       {5, {ieee, 4, Type::float32}},
                                                       {6, {ieee, 8, Type::float64}},
                                                       {7, {signed_integer, 3}},
                                                       {8, {signed_integer, 1}},
                                                       {9, {signed_integer, 8}},
                                                       {10, {unsigned_integer, 4}},
                                                       {11, {unsigned_integer, 2}},
                                                       {12, {unsigned_integer, 8}},
                                                       {15, {unsigned_integer, 3}},
                                                       {16, {unsigned_integer, 1}}};
  const std::uint64_t code = unsigned_at(label + format_at, 2);
  if (!formats.contains(code))
    return concat("the SEG-Y header has the sample format ", code,
                  ", which the standard lacks. Save it with IBM (1) or IEEE (5) floats.");
  format = formats.at(code);
  if (order == ByteOrder::swapped_pairs && format.size == 3)
    return "the SEG-Y header asks to swap pairs of bytes, and a sample has three. Save the file "
           "big-endian.";
  if (format.encoding == with_gain)
    doubts.emplace_back("the obsolete SEG-Y format 4 is read as a 16-bit integer times 2^-gain. "
                        "Check the range of the values, or save them as floats.");
  return {};
}

std::size_t SegyFile::find_first_trace() const {
  constexpr Field first_trace{3521, 8, 2}, n_texts{3505, 2, 1};
  if (unsigned_field(first_trace) != 0)
    return unsigned_field(first_trace);
  std::size_t start = label + header_bytes;
  const std::int64_t count = signed_field(n_texts);
  if (revision > 0 && count >= 0)
    return start + text_bytes * count;
  if (count == -1)
    for (std::size_t at = start; at + text_bytes <= bytes.size(); at += text_bytes)
      if (has_end_stanza(bytes.substr(at, text_bytes)))
        return at + text_bytes;
  // Revision 0 has no count to trust, yet some writers add text records to it.
  while (starts_with_text_record(bytes.substr(start)) &&
         (n_samples == 0 || unsigned_at(start + length_at, 2) != n_samples))
    start += text_bytes;
  return start;
}

/// Returns the number of samples that the trace at this byte states, or 0.
std::size_t SegyFile::stated_length(std::size_t trace) const {
  const std::size_t long_length =
      most_extra_headers > 0 ? unsigned_at(trace + trace_header_bytes + long_length_at, 4) : 0;
  return long_length != 0 ? long_length : unsigned_at(trace + length_at, 2);
}

std::string SegyFile::find_traces(std::size_t start) {
  constexpr Field trace_count{3513, 8, 2}, trailer_count{3529, 4, 2};
  const std::uint64_t n_announced = unsigned_field(trace_count);
  const std::int64_t n_trailers = signed_field(trailer_count);
  const std::size_t trailer = text_bytes * std::max<std::int64_t>(n_trailers, 0);
  if (n_samples == 0)
    return "the SEG-Y headers give no number of samples. Write the file anew.";
  if (trailer >= bytes.size() - start)
    return concat("the SEG-Y header counts ", n_trailers,
                  " trailer records, which leave no room for traces. Fetch or write it anew.");
  const std::size_t end = bytes.size() - trailer, first_length = stated_length(start);
  const auto cut_off = [&] {
    return concat("the ", end - start, " bytes after the SEG-Y header are no whole number of ",
                  "traces of ", n_samples,
                  " samples. The file is cut off, or its traces differ in length.");
  };

  traces.clear();
  bool is_weighted = false;
  std::size_t at = start;
  while (at < end && (n_announced == 0 || traces.size() < n_announced)) {
    if (n_trailers < 0 && !traces.empty() && (end - at) % text_bytes == 0 &&
        starts_with_text_record(bytes.substr(at)))
      break;
    if (end - at < trace_header_bytes * (most_extra_headers > 0 ? 2 : 1))
      return cut_off();
    std::size_t n_extra = most_extra_headers;
    if (!has_fixed_length && n_extra > 0)
      if (const std::size_t own = unsigned_at(at + trace_header_bytes + n_extra_headers_at, 2))
        n_extra = std::min(n_extra, own);
    if (!has_fixed_length && first_length != 0 && stated_length(at) != first_length)
      return concat("SEG-Y trace ", traces.size() + 1, " has ", stated_length(at),
                    " samples, and the first has ", first_length,
                    ". A model needs traces of one length: pad or cut them.");
    const std::size_t offset = at + trace_header_bytes * (1 + n_extra);
    if (offset + n_samples * format.size > end)
      return cut_off();
    traces.push_back({offset, {signed_at(at + in_line_at, 4), signed_at(at + cross_line_at, 4)}});
    is_weighted |= unsigned_at(at + weight_at, 2) != 0;
    at = offset + n_samples * format.size;
  }

  if (traces.size() < n_announced)
    doubts.push_back(concat("the SEG-Y header counts ", n_announced, " traces, and the file has ",
                            traces.size(), ". Fetch it anew if it was cut off."));
  if (at < end && n_trailers >= 0)
    doubts.push_back(concat("the SEG-Y header counts ", n_announced, " traces, and the ", end - at,
                            " bytes after them are not read. Mend the count if they are traces."));
  if (is_weighted && format.encoding != Encoding::ibm && format.encoding != Encoding::ieee)
    doubts.emplace_back("the traces' weighting factor in bytes 169 and 170 is not applied to "
                        "their integers. Use a scale of Model grid, or save them as floats.");
  return {};
}

std::optional<Samples::Type> SegyFile::type_in_place() const {
  return order == ByteOrder::swapped_pairs ? std::nullopt : format.type;
}

double SegyFile::sample(const Trace &trace, std::size_t index) const {
  const std::size_t at = trace.offset + index * format.size;
  const std::uint64_t bits = unsigned_at(at, format.size);
  switch (format.encoding) {
  case Encoding::ibm:
    return Samples::from_ibm(static_cast<std::uint32_t>(bits));
  case Encoding::ieee:
    return format.size == sizeof(double) ? std::bit_cast<double>(bits)
                                         : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  case Encoding::signed_integer:
    return static_cast<double>(signed_at(at, format.size));
  case Encoding::unsigned_integer:
    return static_cast<double>(bits);
  default:
    // A zero byte and the gain's byte come before the integer.
    return std::ldexp(static_cast<std::int16_t>(bits), -static_cast<int>(bits >> 16 & 0xff));
  }
}

} // namespace leapwave
