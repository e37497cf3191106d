#pragma once

#include <leapwave/mesh/geometry.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// Finds the waveguides that run into a solid's PML.
///
/// A place lies in a guide if a line through it, along the PML's face, meets a reflector in both
/// senses. A reflector is a wall or another material. So a plate, a slow stratum and a stiff crust
/// on soft ground are guides, and the half-space beneath them is none.
class LayerGuides {
public:
  /// This one finds no guide.
  LayerGuides() = default;
  /// Local, and the same on all ranks.
  LayerGuides(const Geometry &geometry, const Medium &medium);

  /// Guides may lie within each other, and each member is the greatest of all.
  struct Guide {
    /// This is the reflection coefficient R of the weaker reflector, which is 1 between walls.
    double reflection = 0;
    /// This is R² over the distance between the reflectors.
    double per_thickness = 0;
  };
  /// Returns the guide round a cell of the PML beyond `side`, whose mean material is given.
  Guide around(const Cell &cell, const Material &material, int side) const;
  /// Returns the greatest R on a side.
  double greatest_reflection(int side) const { return greatest_reflections[side]; }

private:
  /// A reflector changes the least speed or an impedance, whose logarithms these are.
  using Logarithms = std::array<double, 3>;
  /// The samples of a side are counted along its first and its second axis.
  using Place = std::array<int, 2>;

  static Logarithms logarithms_of(const Material &material);
  int axis(int side, int direction) const { return (side / 2 + 1 + direction) % dimension; }
  double spacing(int axis) const;
  double coordinate(int axis, int index) const;
  const std::optional<Logarithms> &sample(int side, Place place) const;
  bool is_steep_wall(int side, Place place, int direction, int sense) const;
  Guide along_line(int side, Place start, int direction, const Logarithms &own,
                   double least_thickness) const;
  double find_greatest_reflection(int side) const;

  const Geometry *geometry = nullptr;
  const LayerShape *shape = nullptr;
  /// The samples 0 and `last` of an axis lie beyond the given mesh, in the corners of the PML.
  int dimension = 0, last = 0;
  /// A sample outside the domain has no value.
  std::array<std::vector<std::optional<Logarithms>>, 6> samples;
  std::array<double, 6> greatest_reflections{};
};

} // namespace leapwave
