#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// ‖c∇x‖ and ‖x‖, both with the weight w. In a solid the first is the root of ∫ σ : ε. The value is
/// the order σ of the residual estimator.
enum class Norm { energy = 1, l2 = 2 };

using kernel::Products;

/// ‖a x + b y‖
inline double norm_of_sum(const Products &products, double a, double b) {
  const double square = a * a * products.xx + 2 * a * b * products.xy + b * b * products.yy;
  return std::sqrt(std::max(square, 0.));
}

/// True integrals of a space's functions, by the Gauss rule. All calls are collective.
class Norms {
public:
  /// The marked cells count in no integral but whole_norm(), which leaves out only a matched layer.
  explicit Norms(const Space &space, CellMarks left_out = {});

  const Space &space() const { return functions; }
  const CellMarks &left_out() const { return marks; }
  bool counts(std::size_t cell) const { return marks.empty() || marks[cell] == 0; }
  /// On any rank.
  bool leaves_out_cells() const { return !marks.empty() || others_leave_out; }
  kernel::GaussBatches batches(Range range) const;
  const kernel::IntegralLoops &loops() const { return integral_loops; }

  double norm(Norm norm, const Vector &x, const Extent *extent = nullptr) const;
  double whole_norm(Norm norm, const Vector &x, const Extent *extent = nullptr) const;
  Products products(Norm norm, const Vector &x, const Vector &y,
                    const Extent *extent = nullptr) const;
  /// Local. The squared norm on each cell.
  std::vector<double> squares(Norm norm, const Vector &x) const;

private:
  void sample_coefficients();
  Products integrate(Norm norm, const Vector &x, const Vector *y, bool counts_all,
                     const Extent *extent) const;

  const Space &functions;
  CellMarks marks;
  bool others_leave_out;
  kernel::IntegralLoops integral_loops;
  Vector coefficients, counted, outside_layer;
  std::vector<std::size_t> first_coefficients;
};

} // namespace leapwave
