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

} // namespace

extern const InstructionSet loops;
const InstructionSet loops{LEAPWAVE_SIMD_NAME,
                           lanes,
                           operator_loops,
                           integral_loops,
                           {combine, multiply, accumulate, drain, dot, largest, leap, relax}};

} // namespace leapwave::kernel::LEAPWAVE_SIMD
