#include "sweep.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

template <int dim, int degree>
struct Scalar {
  static constexpr int components = 1;
  template <int width>
  using Constant = ConstantStiffness<dim, degree, width>;

  template <Metric metric>
  LEAPWAVE_INLINE static void apply_variable(const Number *derivative, const Number *entries,
                                             const Lanes *in, Lanes *out) {
    apply_variable_stiffness<dim, degree, metric>(derivative, entries, in, out);
  }
};

template <int dim, int degree>
using Loops = Sweeps<dim, degree, Scalar<dim, degree>>;

} // namespace

OperatorLoops operator_loops(int dimension, int degree) {
  return instantiate<Loops>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
