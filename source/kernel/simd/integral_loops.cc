#include "integrals.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

template <int dim, int degree>
using Loops = Integrals<dim, degree, 1>;

} // namespace

IntegralLoops integral_loops(int dimension, int degree, int n_components) {
  return n_components > 1 ? solid_integral_loops(dimension, degree)
                          : instantiate<Loops>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
