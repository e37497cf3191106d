#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/output/checkpoint_format.h>

#include <bit>
#include <cstring>

// We encode by hand because Boost's binary archives change with its version and the platform.
namespace leapwave::output {
namespace {

static_assert(std::endian::native == std::endian::little && sizeof(StoredCell) == 16);

constexpr std::string_view magic = "leapwave chkpnt\n";
constexpr std::uint64_t format_version = 1, word = sizeof(std::uint64_t);
/// The layout has no place for this part of the mark, so it goes among the numbers.
constexpr const char *companion_mark = "mark.companion_bytes";
constexpr const char *damaged_header = "Its header is damaged.";

struct Writer {
  std::string bytes;

  void integer(std::uint64_t value) { bytes.append(reinterpret_cast<const char *>(&value), word); }
  void text(const std::string &value) {
    integer(value.size());
    bytes += value;
  }
};

struct Reader {
  std::string_view rest;

  std::string_view take(std::uint64_t n_bytes) {
    if (n_bytes > rest.size())
      throw InputError(damaged_header);
    const std::string_view taken = rest.substr(0, n_bytes);
    rest.remove_prefix(n_bytes);
    return taken;
  }
  std::uint64_t integer() {
    std::uint64_t value = 0;
    std::memcpy(&value, take(word).data(), word);
    return value;
  }
  std::string text() { return std::string(take(integer())); }
};

/// Older searches and fitted boxes stored their list of `name=value` several times over.
std::string without_repeats(const std::string &list) {
  return list.substr(0, list.find(", " + list.substr(0, list.find('=') + 1)));
}

CheckpointFront decode_body(Reader in) {
  CheckpointFront front;
  CheckpointHeader &header = front.header;
  front.n_cells = in.integer();
  header.values_per_cell = in.integer();
  front.records_checksum = static_cast<std::uint32_t>(in.integer());
  header.finished = in.integer() != 0;
  header.mark = {in.integer(), in.integer(), in.integer()};
  for (std::uint64_t n = in.integer(); n > 0; --n) {
    const std::string key = in.text();
    header.identity[key] = key == "Equation/Constants" ? without_repeats(in.text()) : in.text();
  }
  for (std::uint64_t n = in.integer(); n > 0; --n) {
    const std::string key = in.text();
    header.numbers[key] = std::bit_cast<double>(in.integer());
  }
  if (const auto entry = header.numbers.extract(companion_mark))
    header.mark.companion_bytes = static_cast<std::uint64_t>(entry.mapped());
  for (std::uint64_t n = in.integer(); n > 0; --n)
    header.caveats.push_back(in.text());
  if (header.values_per_cell > 1U << 24)
    throw InputError(damaged_header);
  return front;
}

} // namespace

std::string encode(const CheckpointFront &front) {
  const CheckpointHeader &header = front.header;
  Writer body;
  for (const std::uint64_t value : std::initializer_list<std::uint64_t>{
           front.n_cells, header.values_per_cell, front.records_checksum, header.finished,
           header.mark.history_bytes, header.mark.receiver_bytes, header.mark.n_snapshots})
    body.integer(value);
  body.integer(header.identity.size());
  for (const auto &[key, value] : header.identity) {
    body.text(key);
    body.text(value);
  }
  std::map<std::string, double> numbers = header.numbers;
  if (header.mark.companion_bytes > 0)
    numbers[companion_mark] = static_cast<double>(header.mark.companion_bytes);
  body.integer(numbers.size());
  for (const auto &[key, value] : numbers) {
    body.text(key);
    body.integer(std::bit_cast<std::uint64_t>(value));
  }
  body.integer(header.caveats.size());
  for (const std::string &caveat : header.caveats)
    body.text(caveat);

  Writer whole{std::string(magic)};
  whole.integer(format_version);
  whole.integer(checksum(body.bytes));
  whole.text(body.bytes);
  return whole.bytes;
}

CheckpointFront read_checkpoint_front(const File &file) {
  const std::string opening = file.read(0, magic.size() + 3 * word);
  if (!opening.starts_with(magic))
    throw InputError("It is damaged, or not a leapwave checkpoint.");
  Reader in{std::string_view(opening).substr(magic.size())};
  if (const std::uint64_t version = in.integer(); version != format_version)
    throw InputError(concat("It has format ", version, " and this leapwave reads format ",
                            format_version, ", so it is from a newer version or damaged."));
  const std::uint64_t body_checksum = in.integer(), body_bytes = in.integer();
  const std::string body = file.read(opening.size(), std::min<std::uint64_t>(body_bytes, 1U << 28));
  if (body.size() != body_bytes || checksum(body) != body_checksum)
    throw InputError(damaged_header);

  CheckpointFront front = decode_body({body});
  const std::uint64_t rest = file.size() - opening.size() - body.size();
  if (rest / front.record_bytes() != front.n_cells || rest % front.record_bytes() != 0)
    throw InputError(concat("It is damaged: its length of ", file.size(),
                            " bytes does not fit its ", front.n_cells, " cells."));
  return front;
}

} // namespace leapwave::output
