#include "integrals.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

template <int dim, int degree>
using Loops = Integrals<dim, degree, 1>;

} // namespace

IntegralLoops integral_loops(int dimension, int degree) {
  return instantiate<Loops>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
