#pragma once

#include <leapwave/space/interpolation.h>
#include <leapwave/space/norms.h>
#include <leapwave/space/poisson.h>

namespace leapwave {

/// Solves Poisson problems two degrees higher, on the cells that count. All calls are collective.
class Reconstruction {
public:
  explicit Reconstruction(const Norms &low_norms);

  /// Returns R X − X, for W = A X.
  Vector correction(const Vector &x, const Vector &w, Vector guess = {});
  /// Returns 𝒜⁻¹W, with zero mean if no DoF is held.
  Vector invert(const Vector &w);

  const Operator op;
  const Norms norms;
  const Embedding embedding;
  PoissonSolver solver;

private:
  Vector load_of(const Vector &w) const;
  double tolerance() const;
};

} // namespace leapwave
