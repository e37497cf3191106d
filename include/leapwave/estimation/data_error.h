#pragma once

#include <leapwave/space/interpolation.h>
#include <leapwave/space/norms.h>
#include <leapwave/space/stencil.h>

namespace leapwave {

/// Measures the nodal source F against the formula f. All calls are collective.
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
    /// These are the maxima of ‖F − f‖² on each cell and of ‖F‖.
    std::vector<double> squares;
    double norm = 0;
  };

  /// Samples `n_times` times, or many more for a product.
  Extremes extremes(double begin, double end, int n_times) const;
  /// Returns the norm of a time derivative of F, by differences from `time` on.
  double derivative(int order, double time, double step) const;

private:
  /// Returns the products of the nodal shape and its interpolation error.
  const Products &shape_products();

  const Norms &norms;
  const VolumeSource &source;
  /// These include the cells at Dirichlet values, where F is zero by construction.
  CellMarks left_out;
  std::optional<Products> of_shape;
};

} // namespace leapwave
