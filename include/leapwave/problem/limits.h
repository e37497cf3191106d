#pragma once

#include <array>
#include <cstddef>

/// docs/input-files.md lists these limits on the input.
namespace leapwave::limits {

inline constexpr std::size_t parameter_file_bytes = 16 << 20;
inline constexpr int included_files = 100;

inline constexpr std::size_t formula_length = 10'000;
inline constexpr int formula_nesting = 200;
inline constexpr std::size_t name_length = 100;
inline constexpr std::size_t constants = 1000;
inline constexpr std::size_t materials = 10'000;

inline constexpr std::size_t table_line_length = 100'000;
inline constexpr std::size_t model_file_bytes = std::size_t(2) << 30;
inline constexpr std::size_t table_file_bytes = 128 << 20;
/// Sources and receivers each have this limit.
inline constexpr std::size_t points = 1'000'000;

/// The trace values count samples times receivers.
inline constexpr double trace_values = 5e8, map_points = 2e7;
inline constexpr int matched_layer_cells = 100;
/// Five relaxation rates cannot keep a smaller Q constant.
inline constexpr double least_quality = 3;

/// Each degree, from 1, needs so many points a wavelength for a phase error of about one percent.
inline constexpr std::array enough_points{12., 6., 5., 4.5, 4.5, 4.};

inline constexpr int levels = 29;
/// p4est cannot halve a coarse cell more often.
constexpr int deepest_level(int dimension) {
  return dimension == 3 ? 18 : levels;
}
inline constexpr long steps = 1'000'000'000;

} // namespace leapwave::limits
