#include "solid_stiffness.h"
#include "sweep.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

template <int dim, int degree>
struct Solid {
  static constexpr int components = dim;
  template <int width>
  using Constant = ConstantSolid<dim, degree, width>;

  template <Metric metric>
  LEAPWAVE_INLINE static void apply_variable(const Number *derivative, const Number *entries,
                                             const Lanes *in, Lanes *out) {
    apply_variable_solid<dim, degree, metric>(derivative, entries, in, out);
  }
};

// GCC gives what is made from an alias external linkage, so the name must differ between files.
template <int dim, int degree>
using SolidLoops = Sweeps<dim, degree, Solid<dim, degree>>;

} // namespace

OperatorLoops solid_operator_loops(int dimension, int degree) {
  return instantiate_solid<SolidLoops>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
