#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// The norms are ‖c∇x‖, or in a solid (∫ σ : ε)^½, and ‖x‖, both weighted by w. The value is the
/// residual estimator's order σ.
enum class Norm { energy = 1, l2 = 2 };

using kernel::Products;

/// Returns ‖a x + b y‖.
inline double norm_of_sum(const Products &products, double a, double b) {
  const double square = a * a * products.xx + 2 * a * b * products.xy + b * b * products.yy;
  return std::sqrt(std::max(square, 0.));
}

/// Integrates by the Gauss rule. All calls are collective.
class Norms {
public:
  /// The marked cells count only in whole_norm(), which leaves out just the PML.
  explicit Norms(const Space &space, CellMarks left_out = {});

  const Space &space() const { return functions; }
  const CellMarks &left_out() const { return marks; }
  bool counts(std::size_t cell) const { return marks.empty() || marks[cell] == 0; }
  /// All ranks agree on this.
  bool leaves_out_cells() const { return !marks.empty() || others_leave_out; }
  kernel::GaussBatches batches(Range range) const;
  const kernel::IntegralLoops &loops() const { return integral_loops; }

  double norm(Norm norm, const Vector &x, const ActiveRanges *active = nullptr) const;
  double whole_norm(Norm norm, const Vector &x, const ActiveRanges *active = nullptr) const;
  Products products(Norm norm, const Vector &x, const Vector &y,
                    const ActiveRanges *active = nullptr) const;
  /// Local. Returns each cell's squared norm.
  std::vector<double> squares(Norm norm, const Vector &x) const;

private:
  void sample_coefficients();
  Products integrate(Norm norm, const Vector &x, const Vector *y, bool counts_all,
                     const ActiveRanges *active) const;

  const Space &functions;
  CellMarks marks;
  bool others_leave_out;
  kernel::IntegralLoops integral_loops;
  Vector coefficients, counted, outside_layer;
  std::vector<std::size_t> first_coefficients;
};

} // namespace leapwave
