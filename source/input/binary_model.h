#pragma once

#include "samples.h"

#include <leapwave/input/gridded_model.h>

#include <string_view>

namespace leapwave {

/// Returns the samples of a .npy, SEG-Y or raw file, or nothing for text. They stay in the file
/// where they can, so that the ranks of a machine share its pages. A file that does not fit the
/// request throws an InputError.
std::optional<Samples> map_binary_model(const std::filesystem::path &file,
                                        const ModelRequest &request,
                                        std::vector<std::string> &warnings);

struct StoredArray {
  std::size_t offset = 0;
  Samples::Type type = Samples::Type::float32;
  bool is_big_endian = false;
  /// These follow the file's axes. The strides are in bytes.
  std::vector<std::ptrdiff_t> counts{}, strides{};
  /// Holds the array in place of the file, if that has it in a form that Samples cannot read.
  std::shared_ptr<const std::vector<double>> decoded{};

  /// The last axis runs fastest. There are no gaps, unless `row_bytes` sets its rows further apart.
  void pack(std::ptrdiff_t row_bytes = 0) {
    strides.assign(counts.size(), Samples::size_of(type));
    for (std::size_t axis = counts.size(); axis-- > 1;)
      strides[axis - 1] =
          axis + 1 == counts.size() && row_bytes != 0 ? row_bytes : strides[axis] * counts[axis];
  }
};

/// Both return nothing for another format, and throw an InputError for a damaged file.
std::optional<StoredArray> find_npy_array(std::string_view bytes, const ModelRequest &request);
/// SEG-Y has no signature, so only a file that is named so counts as damaged.
std::optional<StoredArray> find_segy_array(std::string_view bytes, bool is_named_so,
                                           const ModelRequest &request,
                                           std::vector<std::string> &warnings);

std::string shape_text(std::span<const std::ptrdiff_t> counts);

} // namespace leapwave
