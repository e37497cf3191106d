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
    for (std::size_t d = 0; d < coordinates.size(); ++d)
      point[d] = coordinates[d][slot];
    return point;
  }

  /// Collective. The nodal interpolant, with zero on Dirichlet boundaries.
  Vector interpolate(const Formula &formula, double time) const;

private:
  const Space &space;
  std::vector<Vector> coordinates;
  std::vector<bool> is_free;
};

/// Collective. The nodal interpolant, on Dirichlet boundaries too.
Vector interpolate(const Space &space, const Formula &formula, double time);

/// Local. The value of each basis function at the point; empty on all ranks but one.
std::vector<Entry> basis_at(const Space &space, const Location &location);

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
