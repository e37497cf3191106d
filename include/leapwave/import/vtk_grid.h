#pragma once

#include <leapwave/import/scanner.h>

namespace leapwave {

struct VtkGrid {
  std::vector<Point> points;
  /// The last offset marks the end of the last cell in `connectivity`.
  std::vector<long> offsets{0};
  std::vector<long> connectivity, types;
  /// Each is empty or has one for each cell. Faces take their `boundary_ids` if there are any.
  std::vector<long> ids, boundary_ids;
};

/// `disagreement` names the parts of the file that must agree on the cells.
ElementList vtk_elements(const VtkGrid &grid, const std::string &file,
                         std::string_view disagreement);

/// Cell arrays with these lower-case names hold ids, and the first is preferred.
inline constexpr std::array vtk_id_arrays{"materialid", "material_id",   "material",
                                          "mat_id",     "gmsh:physical", "cellentityids"};

struct VtkNumberType {
  explicit VtkNumberType(std::string_view name);

  std::vector<double> decode(std::string_view bytes, bool is_big_endian) const;

  /// The size is in bytes, and 0 for an unknown type.
  std::size_t size;
  bool is_real, is_unsigned;
};

/// Refuses any other number at the `place`, and names the `array`.
std::vector<long> whole_numbers(const std::vector<double> &values, const Scanner &place,
                                std::string_view array);

} // namespace leapwave
