#include "relaxer.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

/// Applies the memory variables to the gradient, node by node.
template <int dim>
class GradientMemory : Relaxer {
public:
  using Relaxer::Relaxer;

  /// Divides the derivative in the stretched direction by s, and multiplies the others by it.
  LEAPWAVE_INLINE void stretch(const double *is_stretched, Lanes rate, double *values,
                               Lanes *gradient) const {
    const Lanes along = 1 / (1 + (rule.shift + rate) * rule.half_step);
    LEAPWAVE_UNROLL
    for (int d = 0; d < dim; ++d) {
      const Lanes own = load(is_stretched + d * lanes);
      gradient[d] += (1 - 2 * own) * rate *
                     relax(across + own * (along - across), gradient[d], values + d * lanes);
    }
  }

  LEAPWAVE_INLINE void attenuate(const double *shares, double *values, Lanes *gradient) const {
    Lanes given[dim];
    LEAPWAVE_UNROLL
    for (int d = 0; d < dim; ++d)
      given[d] = gradient[d];
    LEAPWAVE_UNROLL
    for (int l = 0; l < n_relaxations; ++l) {
      const Lanes gain = rule.gains[l] * load(shares + l * lanes);
      LEAPWAVE_UNROLL
      for (int d = 0; d < dim; ++d)
        gradient[d] -= gain * relax(scales[l], given[d], values + (l * dim + d) * lanes);
    }
  }
};

template <int dim, int degree>
struct Loop {
  static constexpr int n = degree + 1, n_nodes = power(n, dim);

  static LEAPWAVE_INLINE void to_fluxes(const MemoryBatches &cells, const MemoryBatch &batch,
                                        const GradientMemory<dim> &memory, const double *weights,
                                        Lanes (&gradients)[dim][n_nodes]) {
    const double *directions = cells.coefficients + batch.first_coefficient;
    const double *shares = directions + batch.n_stretches * dim * lanes;
    const double *next = shares + std::size_t{batch.n_shares} * n_relaxations * lanes;
    const bool is_constant = batch.metric == Metric::constant;
    const double *const constant = next;
    next += is_constant ? dim * lanes : 0;
    const int metric_stride = is_constant ? 0 : n_metric_entries(batch.metric, dim) * lanes;
    const int share_stride = batch.n_shares > 1 ? n_relaxations * lanes : 0;
    double *values = cells.values + batch.first_value;
    for (int node = 0; node < n_nodes; ++node, shares += share_stride) {
      const double *metric = is_constant ? constant : next;
      const double weight = is_constant ? weights[node] : 1;
      next += metric_stride;

      __builtin_prefetch(next + ahead);
      Lanes gradient[dim], flux[dim];
      LEAPWAVE_UNROLL
      for (int d = 0; d < dim; ++d)
        gradient[d] = gradients[d][node];
      for (int i = 0; i < batch.n_stretches; ++i, next += lanes, values += dim * lanes)
        memory.stretch(directions + i * dim * lanes, load(next), values, gradient);
      if (batch.n_shares > 0) {
        memory.attenuate(shares, values, gradient);
        values += n_relaxations * dim * lanes;
      }
      LEAPWAVE_UNROLL
      for (int d = 0; d < dim; ++d)
        gradient[d] = weight * (gradient[d] - gradients[d][node]);
      if (batch.metric == Metric::full)
        apply_metric<dim, Metric::full>(metric, gradient, flux);
      else
        apply_metric<dim, Metric::diagonal>(metric, gradient, flux);
      LEAPWAVE_UNROLL
      for (int d = 0; d < dim; ++d)
        gradients[d][node] = flux[d];
    }
  }

  static void run(const MemoryBatches &cells, const Relaxation &rule, std::size_t first,
                  std::size_t last, const double *source, double *target) {
    const GradientMemory<dim> memory(rule);
    const double *derivative = cells.shape->derivative;
    const TensorWeights<dim, n> weights(cells.shape->weights);
    Lanes nodal[n_nodes], gradients[dim][n_nodes];
    for (const MemoryBatch *batch = cells.batches + first; batch != cells.batches + last; ++batch) {
      const Index *slots = cells.slots + batch->first_slot;
      read_cells<n_nodes, 1>(slots, source, nodal);
      for_each_direction<dim>([&](auto d) __attribute__((always_inline)) {
        contract<dim, n, d.value, Use::set>(derivative, nodal, gradients[d.value]);
      });
      to_fluxes(cells, *batch, memory, weights.at, gradients);
      for_each_direction<dim>([&](auto d) __attribute__((always_inline)) {
        constexpr Use use = d.value == 0 ? Use::set_transposed : Use::add_transposed;
        contract<dim, n, d.value, use>(derivative, gradients[d.value], nodal);
      });
      add_cells<n_nodes, 1>(slots, nodal, target);
    }
  }

  static MemoryLoop table() { return run; }
};

} // namespace

MemoryLoop memory_loop(int dimension, int degree) {
  return instantiate<Loop>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
