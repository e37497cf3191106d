#include "eigenvalue.h"
#include "hanging.h"
#include "stiffness.h"
#include "sweep.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

template <int dim, int degree>
struct Loops {
  template <int width>
  __attribute__((noinline)) static void run_constant(Sweep &sweep) {
    const ConstantStiffness<dim, degree, width> stiffness(*sweep.cells.shape);
    // Far enough ahead to take in most rim nodes too, which lie with the last batch to use them.
    constexpr Index ahead = 4096;
    const double *third = sweep.third_vector();
    sweep.run<dim, width * degree + 1, 1>([&](const double *metric, const Lanes *in, Lanes *out) {
      Prefetcher prefetcher{sweep.source, sweep.target, third,
                            sweep.batch->first_inner_slot + ahead};
      stiffness.apply(metric, in, out, prefetcher);
    });
  }

  template <Metric metric>
  __attribute__((noinline)) static void run_variable(Sweep &sweep) {
    const double *derivative = sweep.cells.shape->derivative;
    const double *third = sweep.third_vector();
    sweep.run<dim, degree + 1, 1>([&](const double *entries, const Lanes *in, Lanes *out) {
      Prefetcher{sweep.source, sweep.target, third, sweep.batch->first_inner_slot + 2048}
          .advance<(power(degree, dim) * lanes + 7) / 8>();
      apply_variable_stiffness<dim, degree, metric>(derivative, entries, in, out);
    });
  }

  static void largest_eigenvalue(const Shape &shape, const double *metric, const double *mass,
                                 double *eigenvalue) {
    const auto apply = [&](const Lanes *in, Lanes *out) {
      apply_variable_stiffness<dim, degree, Metric::full>(shape.derivative, metric, in, out);
    };
    lanczos<dim, degree, 1>(apply, mass, eigenvalue);
  }

  static OperatorLoops table() {
    return {add_stiffness<Loops, degree>, distribute<dim, degree, 1>, condense<dim, degree, 1>,
            largest_eigenvalue};
  }
};

} // namespace

OperatorLoops operator_loops(int dimension, int degree, int n_components) {
  return n_components > 1 ? solid_operator_loops(dimension, degree)
                          : instantiate<Loops>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
