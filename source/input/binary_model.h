#pragma once

#include "samples.h"

#include <leapwave/input/gridded_model.h>

#include <string_view>

namespace leapwave {

/// The samples of a .npy, SEG-Y or raw file, which stay in the file: all ranks of a machine share
/// its pages. Empty if it is text. Throws an InputError if it does not fit the request.
std::optional<Samples> map_binary_model(const std::filesystem::path &file,
                                        const ModelRequest &request,
                                        std::vector<std::string> &warnings);

/// An array as a file holds it.
struct StoredArray {
  std::size_t offset = 0;
  Samples::Type type = Samples::Type::float32;
  bool is_big_endian = false;
  /// For each of the file's axes. The strides are in bytes.
  std::vector<std::ptrdiff_t> counts{}, strides{};

  /// With no gaps, and the last axis running fastest.
  void pack() {
    strides.assign(counts.size(), Samples::size_of(type));
    for (std::size_t axis = counts.size(); axis-- > 1;)
      strides[axis - 1] = strides[axis] * counts[axis];
  }
};

/// Each is empty if the bytes are of another format, and throws an InputError if they are damaged.
std::optional<StoredArray> find_npy_array(std::string_view bytes, const ModelRequest &request);
/// SEG-Y has no signature, so only a file that is named so counts as damaged.
std::optional<StoredArray> find_segy_array(std::string_view bytes, bool is_named_so,
                                           const ModelRequest &request);

/// "5 × 4"
std::string shape_text(std::span<const std::ptrdiff_t> counts);

} // namespace leapwave
