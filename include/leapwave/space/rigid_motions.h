#pragma once

#include <leapwave/space/operator.h>

#include <valarray>

namespace leapwave {

/// If no DoF is held, K takes constants and a solid's rotations to zero. On cells curved beyond the
/// degree, interpolants stand for the rotations. All calls are collective.
class RigidMotions {
public:
  explicit RigidMotions(const Operator &op);

  /// The factors mean the same on any mesh: the mean, and rotations about the domain's middle.
  using Mean = std::valarray<double>;
  Mean mean(const Vector &x) const;
  bool has_rotations() const { return motions.size() > 1; }
  void add(const Mean &mean, Vector &x) const;
  /// Takes from a load what would accelerate them.
  void balance(Vector &load) const;

private:
  Mean solve(const Mean &moments) const;

  const Space &space;
  const NodalRule nodal;
  std::vector<Vector> motions;
  /// The masses are summed over hanging nodes and ranks.
  Vector masses;
  /// The inverse Gram matrix is stored by rows.
  std::vector<double> inverse_products;
};

} // namespace leapwave
