#pragma once

#include <leapwave/import/scanner.h>

/// What VTK's legacy and XML formats have in common.
namespace leapwave {

/// The arrays of an unstructured grid.
struct VtkGrid {
  std::vector<Point> points;
  /// Where each cell starts in `connectivity`, and where the last one ends.
  std::vector<long> offsets{0};
  std::vector<long> connectivity, types;
  /// Each is empty or has one for each cell. Faces take their `boundary_ids` if there are any.
  std::vector<long> ids, boundary_ids;
};

/// `disagreement` names the parts of the file that must agree on the cells.
ElementList vtk_elements(const VtkGrid &grid, const std::string &file,
                         std::string_view disagreement);

/// The names of the cell arrays that hold ids, in lower case, the preferred one first.
inline constexpr std::array vtk_id_arrays{"materialid", "material_id",   "material",
                                          "mat_id",     "gmsh:physical", "cellentityids"};

/// How a binary array holds one number.
struct VtkNumberType {
  /// From a name in lower case, such as "unsigned_short" or "float64".
  explicit VtkNumberType(std::string_view name);

  std::vector<double> decode(std::string_view bytes, bool is_big_endian) const;

  /// In bytes; 0 for a type that we do not know.
  std::size_t size;
  bool is_real, is_unsigned;
};

/// Refuses any other at the `place`. `array` says which array they are.
std::vector<long> whole_numbers(const std::vector<double> &values, const Scanner &place,
                                std::string_view array);

} // namespace leapwave
