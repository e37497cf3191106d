#pragma once

#include <leapwave/space/operator.h>

#include <valarray>

namespace leapwave {

/// What K takes to zero if no DoF is held: the constants, and in a solid the rotations too. On a
/// cell that is curved beyond the space's degree, a rotation's interpolant stands for it. All calls
/// are collective.
class RigidMotions {
public:
  explicit RigidMotions(const Operator &op);

  /// A function's projection onto them, by factors that mean the same on any mesh: its mean, and
  /// the angles of a turn about the middle of the domain.
  using Mean = std::valarray<double>;
  Mean mean(const Vector &x) const;
  void add(const Mean &mean, Vector &x) const;
  /// Takes from a load what would accelerate them.
  void balance(Vector &load) const;

private:
  Mean solve(const Mean &moments) const;

  const Space &space;
  const NodalRule nodal;
  std::vector<Vector> motions;
  /// The masses, summed over hanging nodes and ranks.
  Vector masses;
  /// The inverse of the motions' Gram matrix, by rows.
  std::vector<double> inverse_products;
};

} // namespace leapwave
