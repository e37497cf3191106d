#pragma once

#include "eigenvalue.h"
#include "hanging.h"
#include "stiffness.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

/// A sweep passes once over its batches.
struct Sweep {
  const Batches &cells;
  const Batch *batch, *end;
  const Number *source;
  Number *target;
  Finisher *finisher;

  const Number *third_vector() const {
    return finisher != nullptr ? static_cast<const Number *>(finisher->also_read) : source;
  }

  /// Runs the batches from the current one on for as long as they are of its kind.
  template <int dim, int n, int components, typename Stiffness>
  LEAPWAVE_INLINE void run(const Stiffness &stiffness) {
    constexpr Index shortest_run = 256;
    const Metric metric = batch->metric;
    const int width = batch->width;
    Lanes in[components * power(n, dim)], out[components * power(n, dim)];
    for (; batch != end && batch->metric == metric && batch->width == width; ++batch) {
      read_patches<dim, n, components>(cells, *batch, source, in);
      stiffness(cells.coefficients + batch->first_coefficient, in, out);
      add_patches<dim, n, components>(cells, *batch, out, target);
      if (finisher != nullptr && batch->finished_slots >= finisher->next_slot + shortest_run) {
        const Index end_of_line = batch->finished_slots & ~Index{7};
        finisher->work(finisher->context, finisher->next_slot, end_of_line);
        finisher->next_slot = end_of_line;
      }
    }
  }
};

/// `Law` supplies the number of `components`, the class `Constant<width>` for a patch, and
/// `apply_variable<metric>()` for a single cell.
template <int dim, int degree, typename Law>
struct Sweeps {
  static constexpr int components = Law::components;

  template <int width>
  __attribute__((noinline)) static void run_constant(Sweep &sweep) {
    const typename Law::template Constant<width> stiffness(*sweep.cells.shape);
    // This distance takes in most rim nodes too, which lie with the last batch to use them.
    constexpr Index ahead = components * 4096;
    const Number *third = sweep.third_vector();
    sweep.run<dim, width * degree + 1, components>(
        [&](const Number *entries, const Lanes *in, Lanes *out) {
          Prefetcher prefetcher{sweep.source, sweep.target, third,
                                sweep.batch->first_inner_slot + ahead};
          stiffness.apply(entries, in, out, prefetcher);
        });
  }

  template <Metric metric>
  __attribute__((noinline)) static void run_variable(Sweep &sweep) {
    const Number *derivative = sweep.cells.shape->derivative;
    constexpr Index ahead = components * 2048;
    const Number *third = sweep.third_vector();
    sweep.run<dim, degree + 1, components>([&](const Number *entries, const Lanes *in, Lanes *out) {
      Prefetcher{sweep.source, sweep.target, third, sweep.batch->first_inner_slot + ahead}
          .advance<(components * power(degree, dim) * lanes + 7) / 8>();
      Law::template apply_variable<metric>(derivative, entries, in, out);
    });
  }

  /// Hands each run of batches of one kind to that kind's loop.
  // NOLINTNEXTLINE(readability-non-const-parameter): the sweep writes through `target`.
  static void add_stiffness(const Batches &cells, std::size_t first, std::size_t last,
                            const Number *source, Number *target, Finisher *finisher) {
    Sweep sweep{cells, cells.batches + first, cells.batches + last, source, target, finisher};
    while (sweep.batch != sweep.end)
      if (sweep.batch->metric == Metric::full)
        run_variable<Metric::full>(sweep);
      else if (sweep.batch->metric == Metric::diagonal)
        run_variable<Metric::diagonal>(sweep);
      else
        with_width<degree>(sweep.batch->width,
                           [&](auto width) { run_constant<width.value>(sweep); });
  }

  static void largest_eigenvalue(const Shape &shape, const Number *entries, const Number *mass,
                                 Number *eigenvalue) {
    const auto apply = [&](const Lanes *in, Lanes *out) {
      Law::template apply_variable<Metric::full>(shape.derivative, entries, in, out);
    };
    lanczos<dim, degree, components>(apply, mass, eigenvalue);
  }

  static OperatorLoops table() {
    return {add_stiffness, distribute<dim, degree, components>, condense<dim, degree, components>,
            largest_eigenvalue};
  }
};

} // namespace leapwave::kernel::LEAPWAVE_SIMD
