#pragma once

#include "samples.h"

#include <leapwave/input/gridded_model.h>

#include <string_view>

namespace leapwave {

/// Maps a .npy, SEG-Y or raw file, so that the ranks of a machine share its pages. Returns nothing
/// for text, and throws an InputError if the file does not fit the request.
std::optional<Samples> map_binary_model(const std::filesystem::path &file,
                                        const ModelRequest &request,
                                        std::vector<std::string> &warnings);

struct StoredArray {
  std::size_t offset = 0;
  Samples::Type type = Samples::Type::float32;
  bool is_big_endian = false;
  /// These follow the file's axes. The strides are in bytes.
  std::vector<std::ptrdiff_t> counts{}, strides{};

  /// Leaves no gaps, and lets the last axis run fastest.
  void pack() {
    strides.assign(counts.size(), Samples::size_of(type));
    for (std::size_t axis = counts.size(); axis-- > 1;)
      strides[axis - 1] = strides[axis] * counts[axis];
  }
};

/// Both return nothing for another format, and throw an InputError for a damaged file.
std::optional<StoredArray> find_npy_array(std::string_view bytes, const ModelRequest &request);
/// SEG-Y has no signature, so only a file that is named so counts as damaged.
std::optional<StoredArray> find_segy_array(std::string_view bytes, bool is_named_so,
                                           const ModelRequest &request);

std::string shape_text(std::span<const std::ptrdiff_t> counts);

} // namespace leapwave
