#include "integrals.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

template <int dim, int degree>
using Loops = Integrals<dim, degree, dim>;

} // namespace

IntegralLoops solid_integral_loops(int dimension, int degree) {
  return instantiate_solid<Loops>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
