#pragma once

#include "samples.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

/// Reads the traces of a SEG-Y file of revision 0, 1 or 2, which must all have one length.
class SegyFile {
public:
  struct Trace {
    /// The samples start at this byte.
    std::size_t offset = 0;
    /// The in-line number comes before the cross-line number.
    std::array<long, 2> lines{};
  };

  /// The bytes must outlive it.
  explicit SegyFile(std::string_view bytes);

  /// This says why the bytes are no such file. If it is empty, there are traces with samples.
  std::string problem;
  std::vector<std::string> doubts;
  std::vector<Trace> traces;
  std::size_t n_samples = 0;

  bool is_big_endian() const { return order == ByteOrder::big; }
  /// The result is empty unless Samples can read the numbers where they lie.
  std::optional<Samples::Type> type_in_place() const;
  double sample(const Trace &trace, std::size_t index) const;

private:
  /// The last is big-endian with each pair of bytes exchanged.
  enum class ByteOrder { big, little, swapped_pairs };
  enum class Encoding { ibm, ieee, signed_integer, unsigned_integer, with_gain };
  struct Format {
    Encoding encoding = Encoding::ieee;
    std::size_t size = 0;
    std::optional<Samples::Type> type{};
  };

  std::string_view bytes;
  /// A tape label of this length may stand before the headers.
  std::size_t label = 0;
  ByteOrder order = ByteOrder::big;
  Format format;
  int revision = 0;
  bool has_fixed_length = false;
  std::size_t most_extra_headers = 0;

  struct Field;
  std::uint64_t unsigned_at(std::size_t at, std::size_t size) const;
  std::int64_t signed_at(std::size_t at, std::size_t size) const;
  /// Each is 0 if the file's revision lacks the field.
  std::uint64_t unsigned_field(const Field &field) const;
  std::int64_t signed_field(const Field &field) const;

  std::string read_headers();
  std::string read_format();
  std::size_t find_first_trace() const;
  std::size_t stated_length(std::size_t trace) const;
  std::string find_traces(std::size_t start);
};

} // namespace leapwave
