#include "binary_model.h"

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/input/text_file.h>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <bit>

namespace leapwave {
namespace {

/// So many samples, spread over the file, are enough to judge it by.
constexpr std::ptrdiff_t n_probes = 20011;

std::shared_ptr<const void> map_file(const std::filesystem::path &file, std::size_t size,
                                     const std::string &origin) {
  const int descriptor = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
  void *start =
      descriptor < 0 ? MAP_FAILED : ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  const int error = errno;
  if (descriptor >= 0)
    ::close(descriptor);
  if (start == MAP_FAILED)
    throw InputError(concat(origin, ": the file cannot be read (", std::strerror(error), ")."));
  return {start, [size](void *mapped) { ::munmap(mapped, size); }};
}

std::optional<std::string> opening_text(std::string_view bytes, std::size_t n_bytes) {
  try {
    return decode_text(std::string(bytes.substr(0, n_bytes)), "");
  } catch (const InputError &) {
    return std::nullopt;
  }
}

/// Floats may pass for text, but a table is mostly digits.
bool is_a_table(std::string_view bytes) {
  constexpr std::size_t n_bytes = 4096;
  const std::optional<std::string> text = opening_text(bytes, n_bytes);
  const auto is_plain = [](char c) { return c == '\t' || c == '\n' || (c >= ' ' && c <= '~'); };
  return text && 10 * std::ranges::count_if(*text, is_plain) >= 9 * std::ssize(*text);
}

bool is_text(std::string_view bytes) {
  // One of the two ends with a whole character.
  constexpr std::size_t n_bytes = 1 << 16;
  return opening_text(bytes, n_bytes) || opening_text(bytes, n_bytes + 2);
}

Samples flat_samples(std::string_view bytes, const StoredArray &array) {
  const char *first = array.decoded ? reinterpret_cast<const char *>(array.decoded->data())
                                    : bytes.data() + array.offset;
  return {array.decoded, first, array.type,
          array.is_big_endian != (std::endian::native == std::endian::big)};
}

/// In the wrong byte order, numbers are scattered over many decades.
double implausibility(const Samples &samples, std::ptrdiff_t count) {
  constexpr double of_no_number = 1000;
  double sum = 0;
  for (std::ptrdiff_t i = 0; i < count; i += count / n_probes + 1) {
    const double value = samples.at(i * Samples::size_of(samples.type));
    // Speeds, densities and Q all lie within some decades of 100.
    sum += value > 0 && std::isfinite(value) ? std::abs(std::log10(value) - 2) : of_no_number;
  }
  return sum;
}

double contrast(const Samples &samples, std::ptrdiff_t count, std::ptrdiff_t distance) {
  const int size = Samples::size_of(samples.type);
  double sum = 0;
  for (std::ptrdiff_t probe = 0; probe < n_probes; ++probe) {
    // The golden ratio shares no period with the grid.
    const auto i =
        static_cast<std::ptrdiff_t>(std::fmod(0.6180339887498949 * static_cast<double>(probe), 1) *
                                    static_cast<double>(count - distance));
    sum += std::abs(samples.at((i + distance) * size) - samples.at(i * size));
  }
  return sum / n_probes;
}

/// A model repeats itself nearly after each true row.
void warn_of_another_row_length(const Samples &samples, const StoredArray &array,
                                std::ptrdiff_t count, const std::string &origin,
                                std::vector<std::string> &warnings) {
  constexpr double clearly_less = 0.4;
  constexpr std::ptrdiff_t shortest_row = 8;
  const std::ptrdiff_t given = array.counts.back();
  for (const std::ptrdiff_t other : array.counts)
    if (other != given && other >= shortest_row &&
        contrast(samples, count, other) <
            clearly_less *
                std::min(contrast(samples, count, given), contrast(samples, count, other / 2))) {
      warnings.push_back(concat(
          origin, ": the axes are likely swapped. The model is far smoother in rows of ", other,
          " samples than of ", given, ". Check Model grid/Axes and Model grid/Samples."));
      return;
    }
}

StoredArray find_raw_array(std::string_view bytes, const ModelRequest &request,
                           std::vector<std::string> &warnings) {
  const ModelGrid &grid = request.grid;
  const std::size_t size = bytes.size();
  if (grid.samples[0] == 0)
    throw InputError(concat(request.origin, ": the file holds ", size,
                            " bytes of binary data, and is neither .npy nor SEG-Y. If it is raw "
                            "floats, give Model grid/Samples. Otherwise save it as plain text."));
  StoredArray array;
  double n_samples = 1;
  for (int axis = 0; axis < request.dimension; ++axis)
    n_samples *= static_cast<double>(array.counts.emplace_back(grid.samples[grid.axes[axis]]));
  // Fortran writes a record's length before and after it.
  constexpr std::size_t marker = 4;
  const auto fits = [&](int bytes_each) {
    return static_cast<double>(size - 2 * array.offset) == n_samples * bytes_each;
  };
  if (!fits(4) && !fits(8) && size > 2 * marker && bytes.ends_with(bytes.substr(0, marker)))
    array.offset = marker;
  if (!fits(4) && !fits(8))
    throw InputError(concat(request.origin, ": the file has ", size, " bytes, but the ",
                            shape_text(std::span(grid.samples).first(request.dimension)),
                            " of Model grid/Samples take ", number_text(4 * n_samples),
                            " in single precision and ", number_text(8 * n_samples),
                            " in double. Correct the Samples."));
  array.type = fits(4) ? Samples::Type::float32 : Samples::Type::float64;
  array.pack();

  const std::ptrdiff_t count = std::lround(n_samples);
  StoredArray other = array;
  other.is_big_endian = true;
  if (implausibility(flat_samples(bytes, other), count) <
      implausibility(flat_samples(bytes, array), count))
    array = other;
  warn_of_another_row_length(flat_samples(bytes, array), array, count, request.origin, warnings);
  return array;
}

Samples along_directions(std::string_view bytes, const StoredArray &array,
                         const ModelRequest &request) {
  const int dimension = request.dimension;
  if (std::ssize(array.counts) != dimension || std::ranges::min(array.counts) < 2)
    throw InputError(concat(request.origin, ": the file has ", shape_text(array.counts),
                            " samples, and Dimension is ", dimension,
                            ". The grid needs two or more in each direction."));
  Samples samples = flat_samples(bytes, array);
  for (int axis = 0; axis < dimension; ++axis) {
    samples.counts[request.grid.axes[axis]] = array.counts[axis];
    samples.strides[request.grid.axes[axis]] = array.strides[axis];
  }
  const auto given = std::span(request.grid.samples).first(dimension);
  const auto found = std::span(samples.counts).first(dimension);
  if (given[0] > 0 && !std::ranges::equal(given, found))
    throw InputError(concat(request.origin, ": the file has ", shape_text(found),
                            " samples, and Model grid/Samples has ", shape_text(given),
                            std::ranges::is_permutation(given, found)
                                ? ". The axes are likely swapped: set Model grid/Axes."
                                : ". Correct that key, or remove it."));
  return samples;
}

} // namespace

std::string shape_text(std::span<const std::ptrdiff_t> counts) {
  std::string text;
  for (const std::ptrdiff_t count : counts)
    text += concat(text.empty() ? "" : " × ", count);
  return text.empty() ? "no" : text;
}

std::optional<Samples> map_binary_model(const std::filesystem::path &file,
                                        const ModelRequest &request,
                                        std::vector<std::string> &warnings) {
  std::error_code error;
  const std::size_t size = std::filesystem::file_size(file, error);
  if (error || size == 0)
    return std::nullopt; // The tables' reader says what is wrong.
  const std::shared_ptr<const void> mapping = map_file(file, size, request.origin);
  const std::string_view bytes(static_cast<const char *>(mapping.get()), size);
  const std::string extension = normal_name(file.extension().string());

  std::optional<StoredArray> array = find_npy_array(bytes, request);
  // In UTF-16 a tab or a line end looks like the code of a sample format.
  if (!array && !is_a_table(bytes))
    array = find_segy_array(bytes, false, request, warnings);
  if (!array && (request.grid.samples[0] > 0 ? is_a_table(bytes) : is_text(bytes)))
    return std::nullopt;
  if (!array && (extension == ".sgy" || extension == ".segy"))
    array = find_segy_array(bytes, true, request, warnings);
  if (!array)
    array = find_raw_array(bytes, request, warnings);
  Samples samples = along_directions(bytes, *array, request);
  if (!array->decoded)
    samples.owner = mapping;
  return samples;
}

} // namespace leapwave
