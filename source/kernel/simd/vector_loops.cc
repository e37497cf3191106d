#include "simd.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {
namespace {

void combine(std::size_t n, double a, const double *x, double b, const double *y, double *out) {
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i)
    out[i] = a * x[i] + b * y[i];
}

void multiply(std::size_t n, double a, const double *scale, const double *x, double *out) {
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i)
    out[i] = a * scale[i] * x[i];
}

void accumulate(std::size_t n, double a, const double *scale, const double *x, const double *y,
                double *out) {
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i)
    out[i] = y[i] + a * scale[i] * x[i];
}

template <typename Scale>
void drain_with(std::size_t n, const Scale &scale, double *x, double *out) {
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i) {
    out[i] += scale(i) * x[i];
    x[i] = 0;
  }
}

void drain(std::size_t n, double a, const double *scale, double *x, double *out) {
  if (scale != nullptr)
    drain_with(
        n, [=](std::size_t i) { return a * scale[i]; }, x, out);
  else
    drain_with(
        n, [=](std::size_t) { return a; }, x, out);
}

double dot(std::size_t n, const double *scale, const double *x, const double *y) {
  Lanes sums{};
  std::size_t i = 0;
  for (; i + lanes <= n; i += lanes)
    sums += (scale != nullptr ? load(scale + i) * load(x + i) : load(x + i)) * load(y + i);
  double sum = sum_lanes(sums);
  for (; i < n; ++i)
    sum += (scale != nullptr ? scale[i] * x[i] : x[i]) * y[i];
  return sum;
}

double largest(std::size_t n, const double *x) {
  double most = 0;
#pragma omp simd reduction(max : most)
  for (std::size_t i = 0; i < n; ++i)
    most = __builtin_fabs(x[i]) > most ? __builtin_fabs(x[i]) : most;
  return most;
}

void leap(std::size_t n, double step, double *g, double *v, double *u) {
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i) {
    v[i] += step * g[i];
    u[i] += step * v[i];
    g[i] = 0;
  }
}

void relax(std::size_t n, double keep, double gain, const double *scale, const double *residual,
           double *step, double *x) {
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i) {
    step[i] = keep * step[i] - gain * scale[i] * residual[i];
    x[i] -= step[i];
  }
}

using FloatLanes = float __attribute__((vector_size(lanes * sizeof(float))));

/// These let one text serve whole lanes and the rest.
LEAPWAVE_INLINE void read(const double *from, double &value) {
  value = *from;
}
LEAPWAVE_INLINE void read(const float *from, double &value) {
  value = *from;
}
LEAPWAVE_INLINE void read(const double *from, Lanes &value) {
  value = load(from);
}
LEAPWAVE_INLINE void read(const float *from, Lanes &value) {
  FloatLanes narrow;
  __builtin_memcpy(&narrow, from, sizeof narrow);
  value = __builtin_convertvector(narrow, Lanes);
}

void attenuate(std::size_t first, std::size_t n, const Relaxation &given,
               const NodeLosses &given_losses, double *loads, double *changes, double *forces,
               double *also) {
  const Relaxation rule = given;
  const NodeLosses losses = given_losses;
  double scales[n_relaxations];
  for (int l = 0; l < n_relaxations; ++l)
    scales[l] = 1 / (1 + rule.rates[l] * rule.half_step);
  const double renewal = rule.advances ? 2 : 0;
  const auto work = [&]<typename Number>(std::size_t slot, Number zero)
      __attribute__((always_inline)) {
    const auto get = [&](const auto *from) {
      Number value;
      read(from + slot, value);
      return value;
    };
    const auto put = [&](double *to, Number value) {
      __builtin_memcpy(to + slot, &value, sizeof value);
    };
    const auto take = [&](double *from) {
      if (from == nullptr)
        return zero;
      const Number value = get(from);
      put(from, zero);
      return value;
    };
    const Number old = get(loads);
    Number change = take(changes);
    const Number push = rule.half_step * (old + change - take(forces));
    LEAPWAVE_UNROLL
    for (int l = 0; l < n_relaxations; ++l) {
      const Number memory = get(losses.values[l]), y = scales[l] * (memory + push);
      put(losses.values[l], memory + renewal * (y - memory));
      change -= losses.shares[0] != nullptr ? rule.gains[l] * get(losses.shares[l]) * y
                                            : rule.gains[l] * y;
      // The next run is then in the cache by the time that the sweep has finished it.
      constexpr std::size_t ahead = 512;
      __builtin_prefetch(losses.values[l] + slot + ahead, 1, 2);
    }
    put(loads, old + change);
    if (also != nullptr)
      put(also, get(also) + change);
  };
  std::size_t slot = first;
  for (; slot + lanes <= first + n; slot += lanes)
    work(slot, Lanes{});
  for (; slot < first + n; ++slot)
    work(slot, 0.);
}

} // namespace

extern const InstructionSet loops;
const InstructionSet loops{
    LEAPWAVE_SIMD_NAME,
    lanes,
    {operator_loops, integral_loops, memory_loop},
    {solid_operator_loops, solid_integral_loops, solid_memory_loop},
    viscous_loop,
    {combine, multiply, accumulate, drain, dot, largest, leap, relax, attenuate}};

} // namespace leapwave::kernel::LEAPWAVE_SIMD
