#include "integrals.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

// GCC gives what is made from an alias external linkage, so the name must differ between files.
template <int dim, int degree>
using SolidLoops = Integrals<dim, degree, dim>;

} // namespace

IntegralLoops solid_integral_loops(int dimension, int degree) {
  return instantiate_solid<SolidLoops>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
