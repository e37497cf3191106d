#pragma once

#include <leapwave/space/vector.h>

#include <functional>

namespace leapwave {

class Space;
enum class Norm;

/// Collective. Returns the squared estimate on each of this rank's cells, for W = A X.
using CellEstimator = std::function<std::vector<double>(const Vector &x, const Vector &w, Norm)>;

/// Collective. Sets up such an estimator on a space, which outlives it.
using PlugIn = std::function<CellEstimator(const Space &)>;

} // namespace leapwave
