#include "hooke.h"
#include "relaxer.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

/// Goes through a batch's coefficients and values node by node.
template <int dim>
class StressMemory {
public:
  using Matrix = Lanes[dim][dim];

  StressMemory(const MemoryBatches &cells, const MemoryBatch &batch, const Relaxer &relaxer)
      : relaxer(relaxer), batch(batch), shares(cells.coefficients + batch.first_coefficient),
        constant(shares + std::size_t{batch.n_shares} * 2 * n_relaxations * lanes),
        next(constant + (batch.metric == Metric::constant ? (dim + 3) * lanes : 0)),
        values(cells.values + batch.first_value) {}

  /// Takes ∇U to what the memory variables add to its flux.
  template <bool full>
  LEAPWAVE_INLINE void to_flux(double weight, Matrix &gradient) {
    constexpr int n_inverse = (full ? dim * dim : dim) * lanes;
    const bool is_constant = batch.metric == Metric::constant;
    const double *inverse = is_constant ? constant : next;
    next += is_constant ? 0 : n_inverse + 3 * lanes;
    __builtin_prefetch(next + ahead);
    const Lanes lambda = load(inverse + n_inverse), mu = load(inverse + n_inverse + lanes);
    const Lanes volume = (is_constant ? weight : 1) * load(inverse + n_inverse + 2 * lanes);
    turn<dim, full, false>(inverse, gradient);

    Matrix stress;
    for_each_entry<dim>([&](int c, int d)
                            __attribute__((always_inline)) { stress[c][d] = gradient[c][d]; });
    const double *rates = next;
    double *of_layer = values;
    if (batch.axes != 0) {
      stretch<true>(rates, of_layer, stress);
      next += batch.n_stretches * lanes;
      values += batch.n_stretches * dim * dim * lanes;
    }
    if (batch.n_shares > 0)
      apply_lossy_hooke(lambda, mu, stress);
    else
      apply_hooke<dim>(lambda, mu, stress);
    if (batch.axes != 0)
      stretch<false>(rates, of_layer, stress);

    apply_hooke<dim>(lambda, mu, gradient);
    for_each_entry<dim>([&](int c, int d) __attribute__((always_inline)) {
      gradient[c][d] = volume * (stress[c][d] - gradient[c][d]);
    });
    turn<dim, full, true>(inverse, gradient);
  }

private:
  /// Divides a gradient's column along each axis by s, or multiplies a stress's other columns by
  /// it.
  template <bool along>
  LEAPWAVE_INLINE void stretch(const double *rates, double *memory, Matrix &matrix) const {
    for_each_direction<dim>([&](auto axis) __attribute__((always_inline)) {
      if ((batch.axes >> axis.value & 1) == 0)
        return;
      const Relaxation &rule = relaxer.rule;
      const Lanes rate = load(rates), least = Lanes{} + rule.shift,
                  wanted = rule.shift_per_rate * rate;
      const Lanes shift = wanted > least ? wanted : least;
      const Lanes scale = 1 / (1 + (along ? shift + rate : shift) * rule.half_step);
      for_each_entry<dim>([&](int c, int d) __attribute__((always_inline)) {
        if (along == (d == axis.value))
          matrix[c][d] += (along ? -rate : rate) *
                          relaxer.relax(scale, matrix[c][d], memory + (c * dim + d) * lanes);
      });
      rates += lanes;
      memory += dim * dim * lanes;
    });
  }

  /// σ = (λ + 2μ) tr ε + 2μ (ε − tr ε), and each of the two moduli sees a strain of its own.
  LEAPWAVE_INLINE void apply_lossy_hooke(Lanes lambda, Lanes mu, Matrix &matrix) {
    Matrix strain;
    Lanes of_p{}, of_s{};
    for_each_entry<dim>([&](int c, int d) __attribute__((always_inline)) {
      strain[c][d] = c == d ? matrix[c][c] : (matrix[c][d] + matrix[d][c]) / 2;
      if (c == d)
        of_p += strain[c][c];
    });
    for_each_entry<dim>([&](int c, int d)
                            __attribute__((always_inline)) { matrix[c][d] = strain[c][d]; });
    for (int l = 0; l < n_relaxations; ++l) {
      const Lanes p_gain = relaxer.rule.gains[l] * load(shares + l * lanes);
      const Lanes s_gain = relaxer.rule.gains[l] * load(shares + (n_relaxations + l) * lanes);
      for_each_entry<dim>([&](int c, int d) __attribute__((always_inline)) {
        if (c > d)
          return;
        const Lanes y = relaxer.relax(relaxer.scales[l], strain[c][d], values);
        values += lanes;
        matrix[c][d] -= s_gain * y;
        if (c == d)
          of_p -= p_gain * y;
      });
    }
    shares += batch.n_shares > 1 ? 2 * n_relaxations * lanes : 0;
    LEAPWAVE_UNROLL
    for (int d = 0; d < dim; ++d)
      of_s += matrix[d][d];
    const Lanes twice_mu = mu + mu, pressure = (lambda + twice_mu) * of_p - twice_mu * of_s;
    for_each_entry<dim>([&](int c, int d) __attribute__((always_inline)) {
      if (c == d)
        matrix[c][c] = pressure + twice_mu * matrix[c][c];
      else if (c < d)
        matrix[d][c] = matrix[c][d] *= twice_mu;
    });
  }

  const Relaxer &relaxer;
  const MemoryBatch batch;
  const double *shares, *constant, *next;
  double *values;
};

template <int dim, int degree>
struct Loop {
  static constexpr int n = degree + 1, n_nodes = power(n, dim);

  static void run(const MemoryBatches &cells, const Relaxation &rule, std::size_t first,
                  std::size_t last, const double *source, double *target) {
    const Relaxer relaxer(rule);
    const double *derivative = cells.shape->derivative;
    const TensorWeights<dim, n> weights(cells.shape->weights);
    Lanes nodal[dim * n_nodes];
    for (const MemoryBatch *batch = cells.batches + first; batch != cells.batches + last; ++batch) {
      const Index *slots = cells.slots + batch->first_slot;
      read_cells<n_nodes, dim>(slots, source, nodal);
      StressMemory<dim> memory(cells, *batch, relaxer);
      through_gradients<dim, n>(
          derivative, nodal,
          nodal, [&](int node, Lanes(&matrix)[dim][dim]) __attribute__((always_inline)) {
            if (batch->metric == Metric::full)
              memory.template to_flux<true>(weights.at[node], matrix);
            else
              memory.template to_flux<false>(weights.at[node], matrix);
          });
      add_cells<n_nodes, dim>(slots, nodal, target);
    }
  }

  static MemoryLoop table() { return run; }
};

} // namespace

MemoryLoop solid_memory_loop(int dimension, int degree) {
  return instantiate_solid<Loop>(dimension, degree);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD
