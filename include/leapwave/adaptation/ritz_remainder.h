#pragma once

#include <leapwave/input/formula.h>
#include <leapwave/space/space.h>

namespace leapwave {

/// Collective. The load ∫ κ ∇(u − Y)·∇φ, for a formula u and its interpolant Y in the space. It is
/// taken by parts on each cell, and so from values of u alone, with more of them where u is rough.
/// It is precise against the error of interpolating u at `low_degree`.
Vector ritz_remainder(const Space &space, const Formula &formula, double time,
                      const Vector &interpolant, int low_degree);

} // namespace leapwave
