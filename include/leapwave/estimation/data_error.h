#pragma once

#include <leapwave/space/norms.h>
#include <leapwave/space/stencil.h>
#include <leapwave/space/volume_source.h>

namespace leapwave {

/// How far the nodal source F lies from the formula f. All calls are collective.
class DataError {
public:
  DataError(const Norms &norms, const VolumeSource &source);

  /// Compares a weighted sum of F with f at a time.
  struct Sample {
    double time;
    Stencil stencil;
  };
  std::vector<double> distances(const std::vector<Sample> &samples);

  struct Extremes {
    /// Of ‖F − f‖² on each cell, and of ‖F‖.
    std::vector<double> squares;
    double norm = 0;
  };

  /// The largest values at so many times from `begin` to `end`, or for a product at many more.
  Extremes extremes(double begin, double end, int n_times) const;
  /// The norm of F's derivative of this order in time, by a difference quotient from `time` on.
  double derivative(int order, double time, double step) const;

private:
  /// Of the nodal shape of a product source, and of its difference from the true shape.
  const Products &shape_products();

  const Norms &norms;
  const VolumeSource &source;
  /// With the cells at Dirichlet values, where F is zero by construction.
  CellMarks left_out;
  std::optional<Products> of_shape;
};

} // namespace leapwave
