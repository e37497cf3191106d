#include "eigenvalue.h"
#include "hanging.h"
#include "stiffness.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

/// One pass over a range of batches.
struct Sweep {
  const Batches &cells;
  const Batch *batch, *end;
  const double *source;
  double *target;
  Finisher *finisher;

  const double *third_vector() const { return finisher != nullptr ? finisher->also_read : source; }

  /// Runs the batches from the current one on for as long as they are of its kind.
  template <int dim, int n, typename Stiffness>
  LEAPWAVE_INLINE void run(const Stiffness &stiffness) {
    constexpr Index shortest_run = 256;
    const Metric metric = batch->metric;
    const int width = batch->width;
    Lanes in[power(n, dim)], out[power(n, dim)];
    for (; batch != end && batch->metric == metric && batch->width == width; ++batch) {
      read_patches<dim, n>(cells, *batch, source, in);
      stiffness(cells.coefficients + batch->first_coefficient, in, out);
      add_patches<dim, n>(cells, *batch, out, target);
      if (finisher != nullptr && batch->finished_slots >= finisher->next_slot + shortest_run) {
        const Index end_of_line = batch->finished_slots & ~Index{7};
        finisher->work(finisher->context, finisher->next_slot, end_of_line);
        finisher->next_slot = end_of_line;
      }
    }
  }

  template <int dim, int degree, int width>
  __attribute__((noinline)) void run_constant() {
    const ConstantStiffness<dim, degree, width> stiffness(*cells.shape);
    constexpr int n = width * degree + 1;
    // Far enough ahead to take in most rim nodes too, which lie with the last batch to use them.
    constexpr Index ahead = 4096;
    const double *third = third_vector();
    run<dim, n>([&](const double *metric, const Lanes *in, Lanes *out) {
      Prefetcher prefetcher{source, target, third, batch->first_inner_slot + ahead};
      stiffness.apply(metric, in, out, prefetcher);
    });
  }

  template <int dim, int degree, Metric metric>
  __attribute__((noinline)) void run_variable() {
    const double *derivative = cells.shape->derivative;
    const double *third = third_vector();
    run<dim, degree + 1>([&](const double *entries, const Lanes *in, Lanes *out) {
      Prefetcher{source, target, third, batch->first_inner_slot + 2048}
          .advance<(power(degree, dim) * lanes + 7) / 8>();
      apply_variable_stiffness<dim, degree, metric>(derivative, entries, in, out);
    });
  }
};

template <int dim, int degree>
struct Loops {
  // NOLINTNEXTLINE(readability-non-const-parameter): the sweep writes through `target`.
  static void add_stiffness(const Batches &cells, std::size_t first, std::size_t last,
                            const double *source, double *target, Finisher *finisher) {
    Sweep sweep{cells, cells.batches + first, cells.batches + last, source, target, finisher};
    while (sweep.batch != sweep.end)
      if (sweep.batch->metric == Metric::full)
        sweep.run_variable<dim, degree, Metric::full>();
      else if (sweep.batch->metric == Metric::diagonal)
        sweep.run_variable<dim, degree, Metric::diagonal>();
      else
        with_width<degree>(sweep.batch->width,
                           [&](auto width) { sweep.run_constant<dim, degree, width.value>(); });
  }

  static OperatorLoops table() {
    return {add_stiffness, distribute<dim, degree>, condense<dim, degree>,
            largest_eigenvalue<dim, degree>};
  }
};

} // namespace

OperatorLoops operator_loops(int dimension, int degree) {
  return instantiate<Loops>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
