#pragma once

#include <leapwave/base/box_tree.h>
#include <leapwave/mesh/geometry.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// The damping layer along the absorbing boundaries.
class Sponge {
public:
  /// With a width of 0 there is none.
  Sponge(const Geometry &geometry, const Medium &medium, double width);

  /// Never false for a cell that has damping.
  bool may_reach(const Cell &cell) const;
  bool holds(const Point &point) const { return search && strength(point) > 0; }
  /// Γ / c
  double strength(const Point &point) const;

private:
  /// A nearly flat part of the boundary.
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
