#include "tensor.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

template <int dim, int degree>
struct Loop {
  static constexpr int n = degree + 1, n_nodes = power(n, dim);

  static void run(const ViscousBatches &cells, std::size_t first, std::size_t last,
                  const double *source, double *target) {
    const TensorWeights<dim - 1, n> across(cells.shape->weights);
    const Lanes highest = Lanes{} + cells.highest_rate;
    Lanes in[dim * n_nodes], out[dim * n_nodes];
    for (std::size_t batch = first; batch < last; ++batch) {
      const Index *slots = cells.slots + batch * n_nodes * lanes;
      const Lanes rate = load(cells.coefficients + 2 * batch * lanes);
      const Lanes scale =
          (rate < highest ? rate : highest) * load(cells.coefficients + (2 * batch + 1) * lanes);
      read_cells<n_nodes, dim>(slots, source, in);
      for (int c = 0; c < dim; ++c)
        for_each_direction<dim>([&](auto d) __attribute__((always_inline)) {
          constexpr int stride = power(n, d.value);
          Lanes lines[n_nodes];
          contract<dim, n, d.value, Use::set>(cells.shape->viscosity, in + c * n_nodes, lines);
          for (int line = 0; line < n_nodes / n; ++line) {
            const int start = line_start<n, d.value>(line);
            const Lanes factor = across.at[line] * scale;
            Lanes *result = out + c * n_nodes + start;
            LEAPWAVE_UNROLL
            for (int i = 0; i < n * stride; i += stride)
              result[i] =
                  d.value == 0 ? factor * lines[start + i] : result[i] + factor * lines[start + i];
          }
        });
      add_cells<n_nodes, dim>(slots, out, target);
    }
  }

  static ViscousLoop table() { return run; }
};

} // namespace

ViscousLoop viscous_loop(int dimension, int degree) {
  return instantiate_solid<Loop>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
