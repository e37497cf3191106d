#pragma once

#include <leapwave/base/point.h>

#include <optional>
#include <string>
#include <vector>

namespace leapwave {

/// These four lines open a SPECFEM tomography file. Rows of coordinates, vp, vs and density follow,
/// and may end in Qp and Qs.
struct Tomography {
  enum Quantity { vp, vs, density, n_quantities };

  Point origin{}, end{}, spacing{}, counts{};
  std::array<std::array<double, 2>, n_quantities> limits{};
  /// Each place reads "file:line".
  std::array<std::string, 4> places;

  /// Throws an InputError if the rows give other numbers of grid lines, as in a file that was cut
  /// off. Warns if they lie elsewhere, since SPECFEM3D goes by the header.
  void check_grid(const std::array<std::vector<double>, 3> &axes, int dimension,
                  std::vector<std::string> &warnings) const;

  /// Warns if values pass the limits, to which SPECFEM3D would clip them.
  void check_limits(Quantity quantity, const std::vector<double> &values,
                    std::vector<std::string> &warnings) const;
};

/// If `text` starts like a tomography file, reads the four lines and blanks them out, with the
/// comments among them. Throws an InputError if they are damaged or of another dimension.
std::optional<Tomography> take_tomography_header(std::string &text, const std::string &name,
                                                 int dimension);

} // namespace leapwave
