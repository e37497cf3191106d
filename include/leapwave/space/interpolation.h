#pragma once

#include <leapwave/mesh/location.h>
#include <leapwave/space/space.h>

namespace leapwave {

/// Where a space's nodes lie.
class NodePoints {
public:
  /// Collective.
  explicit NodePoints(const Space &space);

  Point operator[](std::size_t slot) const {
    Point point{};
    const Index first = space.layout().first_slot(static_cast<Index>(slot));
    for (int d = 0; d < space.dimension(); ++d)
      point[d] =
          coordinates.size() == 1 ? coordinates[0][first + space.offset(d)] : coordinates[d][first];
    return point;
  }

  /// Collective. The nodal interpolant, with zero on Dirichlet boundaries.
  Vector interpolate(const Formula &formula, double time) const;

private:
  const Space &space;
  /// A solid has them as the components of one function.
  std::vector<Vector> coordinates;
  std::vector<bool> is_free;
};

/// Collective. The nodal interpolant, on Dirichlet boundaries too.
Vector interpolate(const Space &space, const Formula &formula, double time);

/// Local. The value of each node's basis function at the point; empty on all ranks but one.
std::vector<Entry> basis_at(const Space &space, const Location &location);

/// Collective. The function at a point.
Point value_at(const Space &space, const Vector &x, const Location &location);

/// The derivatives of a function's components along a cell's directions, at the points of a product
/// rule.
class CellSlopes {
public:
  CellSlopes(const Space &space, std::span<const double> points);
  void read(const Vector &x, std::size_t cell);
  Tensor operator[](std::size_t point) const;

private:
  const Space &space;
  Matrix1d values, derivatives;
  std::vector<CellValues> slopes;
};

/// The embedding of one degree's space into a higher one's on the same mesh. Collective.
class Embedding {
public:
  Embedding(const Space &low, const Space &high);

  Vector raise(const Vector &function) const;
  /// The transpose.
  Vector lower(const Vector &load) const;

private:
  const Space &low, &high;
  Matrix1d up, down;
};

} // namespace leapwave
