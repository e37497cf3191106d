#pragma once

#include <leapwave/mesh/location.h>
#include <leapwave/space/space.h>

namespace leapwave {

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

  /// Collective. Leaves zero on Dirichlet boundaries.
  Vector interpolate(const Formula &formula, double time) const;

private:
  const Space &space;
  /// A solid has them as the components of one function.
  std::vector<Vector> coordinates;
  std::vector<bool> is_free;
};

/// Collective. Interpolates on Dirichlet boundaries too.
Vector interpolate(const Space &space, const Formula &formula, double time);

/// Local. Returns the basis functions' values at the point, on one rank only.
std::vector<Entry> basis_at(const Space &space, const Location &location);

/// Collective.
Point value_at(const Space &space, const Vector &x, const Location &location);

/// Differentiates a function along a cell's directions, at the points of a product rule.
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

/// Embeds a space into one of higher degree on the same mesh. All calls are collective.
class Embedding {
public:
  Embedding(const Space &low, const Space &high);

  Vector raise(const Vector &function) const;
  /// Applies the transpose of raise().
  Vector lower(const Vector &load) const;

private:
  const Space &low, &high;
  Matrix1d up, down;
};

/// Interpolates the source formula f to F. All calls are collective.
class VolumeSource {
public:
  VolumeSource(const Space &space, Formula source);

  bool is_zero() const { return formula.is_zero(); }
  Vector at(double time) const;

  /// If f = shape(x) · signal(t), no formula is evaluated at each DoF and step.
  struct Product {
    Formula shape, signal;
    Vector nodal_shape;
  };

  const Formula formula;
  const std::optional<Product> &product() const { return factors; }

private:
  std::optional<Product> factors;
  std::optional<NodePoints> points;
};

} // namespace leapwave
