#pragma once

#include "tensor.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

/// One pass over a range of batches.
struct Sweep {
  const Batches &cells;
  const Batch *batch, *end;
  const double *source;
  double *target;
  Finisher *finisher;

  const double *third_vector() const { return finisher != nullptr ? finisher->also_read : source; }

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

/// Hands each run of batches of one kind to that kind's loop.
template <typename Loops, int degree>
// NOLINTNEXTLINE(readability-non-const-parameter): the sweep writes through `target`.
void add_stiffness(const Batches &cells, std::size_t first, std::size_t last, const double *source,
                   double *target, Finisher *finisher) {
  Sweep sweep{cells, cells.batches + first, cells.batches + last, source, target, finisher};
  while (sweep.batch != sweep.end)
    if (sweep.batch->metric == Metric::full)
      Loops::template run_variable<Metric::full>(sweep);
    else if (sweep.batch->metric == Metric::diagonal)
      Loops::template run_variable<Metric::diagonal>(sweep);
    else
      with_width<degree>(sweep.batch->width,
                         [&](auto width) { Loops::template run_constant<width.value>(sweep); });
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
