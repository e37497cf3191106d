#pragma once

#include <leapwave/base/box_tree.h>
#include <leapwave/mesh/geometry.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// A sponge damps the wave along the absorbing boundaries.
class Sponge {
public:
  Sponge(const Geometry &geometry, const Medium &medium, double width);

  bool exists() const { return width > 0; }
  /// Returns true at least for each damped cell.
  bool may_reach(const Cell &cell) const;
  bool holds(const Point &point) const { return search && strength(point) > 0; }
  /// Returns Γ/c.
  double strength(const Point &point) const;

private:
  /// A piece of the boundary is nearly flat.
  struct Piece {
    Box box;
    Point centre, normal;
    bool fills_its_box;
  };

  void add_pieces(const Cell &cell, int face);
  double distance_to_boundary(const Point &point) const;

  const Geometry &geometry;
  double width;
  std::vector<Piece> pieces;
  std::unique_ptr<BoxTree> search;
};

} // namespace leapwave
