#include "binary_model.h"

#include <leapwave/base/format.h>
#include <leapwave/base/words.h>

#include <bit>

namespace leapwave {
namespace {

/// Returns a key's value in the header, up to one of `ends` after its first character.
std::string_view entry(std::string_view header, std::string_view key, std::string_view ends) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos)
    return {};
  const std::string_view rest = trimmed(header.substr(colon + 1));
  return rest.substr(0, rest.find_first_of(ends, 1));
}

} // namespace

std::optional<StoredArray> find_npy_array(std::string_view bytes, const ModelRequest &request) {
  if (!bytes.starts_with("\x93NUMPY"))
    return std::nullopt;
  const auto refusal = [&](const std::string &problem) {
    return InputError(concat(request.origin, ": ", problem, " Write it anew with numpy.save()."));
  };
  constexpr std::size_t length_at = 8, longest_opening = 12;
  if (bytes.size() < longest_opening)
    throw refusal("the .npy file is cut off.");
  const bool is_first_version = bytes[6] == 1, swaps = std::endian::native == std::endian::big;
  const std::size_t start = length_at + (is_first_version ? 2 : 4);
  const std::size_t length = is_first_version
                                 ? Samples::load<std::uint16_t>(&bytes[length_at], swaps)
                                 : Samples::load<std::uint32_t>(&bytes[length_at], swaps);
  const std::string_view header = bytes.substr(start, length);

  using Type = Samples::Type;
  static const std::map<std::string_view, Type> types{
      {"f4", Type::float32}, {"f8", Type::float64}, {"i2", Type::int16}, {"i4", Type::int32}};
  // The entry reads like '<f4, without the closing quote.
  const std::string_view type = entry(header, "descr", "'\"");
  if (type.size() != 4 || !types.contains(type.substr(2)))
    throw refusal(concat("the array's type is ", excerpt(type), "'. Use astype(\"float32\")."));
  StoredArray array{start + length, types.at(type.substr(2)), type[1] == '>'};

  double n_bytes = Samples::size_of(array.type);
  const std::string_view shape = entry(header, "shape", ")");
  for (const std::string_view word : split_list(shape.substr(shape.empty() ? 0 : 1), ",")) {
    const double count = parse_number(word).value_or(0);
    if (count < 1 || count != std::floor(count) || count > 1e15)
      throw refusal("the array is empty, or its header is damaged.");
    n_bytes *= count;
    array.counts.push_back(std::lround(count));
  }
  if (n_bytes + static_cast<double>(array.offset) > static_cast<double>(bytes.size()))
    throw refusal(concat("the file has ", bytes.size(), " bytes, too few for its ",
                         shape_text(array.counts), " samples."));
  if (std::ssize(array.counts) > request.dimension)
    std::erase(array.counts, 1);

  const bool first_runs_fastest = entry(header, "fortran_order", ",}").starts_with("True");
  if (first_runs_fastest)
    std::ranges::reverse(array.counts);
  array.pack();
  if (first_runs_fastest) {
    std::ranges::reverse(array.counts);
    std::ranges::reverse(array.strides);
  }
  return array;
}

} // namespace leapwave
