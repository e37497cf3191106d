#pragma once

#include <leapwave/space/operator.h>

namespace leapwave {

/// This collective call puts a formula into the space, by interpolation or Ritz projection. An
/// adaptive run gives its tolerance, which allows a cheaper choice.
Vector initial_function(const Operator &op, const Formula &formula, double time,
                        const InitialDataSettings &settings, std::optional<double> tolerance);

/// Collective. Tells whether the initial displacement is far from the Dirichlet value anywhere.
bool initial_data_miss_the_boundary(const Space &space, const Vector &displacement);

/// Collective. Returns the load ∫ κ ∇(u − Y)·∇φ for a formula u and its interpolant Y. It
/// integrates by parts on each cell, and so needs only values of u, more of them where u is rough.
/// It is precise against the error of interpolating u at `low_degree`.
Vector ritz_remainder(const Space &space, const Formula &formula, double time,
                      const Vector &interpolant, int low_degree);

} // namespace leapwave
