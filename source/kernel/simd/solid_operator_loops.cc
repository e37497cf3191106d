#include "eigenvalue.h"
#include "hanging.h"
#include "solid_stiffness.h"
#include "sweep.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

template <int dim, int degree>
struct Loops {
  template <int width>
  __attribute__((noinline)) static void run_constant(Sweep &sweep) {
    const ConstantSolid<dim, degree, width> stiffness(*sweep.cells.shape);
    // As for a scalar, in nodes.
    constexpr Index ahead = dim * 4096;
    const double *third = sweep.third_vector();
    sweep.run<dim, width * degree + 1, dim>(
        [&](const double *entries, const Lanes *in, Lanes *out) {
          Prefetcher prefetcher{sweep.source, sweep.target, third,
                                sweep.batch->first_inner_slot + ahead};
          stiffness.apply(entries, in, out, prefetcher);
        });
  }

  template <Metric metric>
  __attribute__((noinline)) static void run_variable(Sweep &sweep) {
    const double *derivative = sweep.cells.shape->derivative;
    const double *third = sweep.third_vector();
    sweep.run<dim, degree + 1, dim>([&](const double *entries, const Lanes *in, Lanes *out) {
      Prefetcher{sweep.source, sweep.target, third, sweep.batch->first_inner_slot + dim * 2048}
          .advance<(dim * power(degree, dim) * lanes + 7) / 8>();
      apply_variable_solid<dim, degree, metric>(derivative, entries, in, out);
    });
  }

  static void largest_eigenvalue(const Shape &shape, const double *entries, const double *mass,
                                 double *eigenvalue) {
    const auto apply = [&](const Lanes *in, Lanes *out) {
      apply_variable_solid<dim, degree, Metric::full>(shape.derivative, entries, in, out);
    };
    lanczos<dim, degree, dim>(apply, mass, eigenvalue);
  }

  static OperatorLoops table() {
    return {add_stiffness<Loops, degree>, distribute<dim, degree, dim>, condense<dim, degree, dim>,
            largest_eigenvalue};
  }
};

} // namespace

OperatorLoops solid_operator_loops(int dimension, int degree) {
  return instantiate_solid<Loops>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
