#include <leapwave/mesh/attenuation.h>

#include <leapwave/base/assertion.h>
#include <leapwave/problem/limits.h>

#include <deal.II/lac/householder.h>
#include <deal.II/lac/vector.h>

#include <algorithm>
#include <numbers>

namespace leapwave {
namespace {

constexpr int n_frequencies = 50;
/// Linear interpolation between so many fits is off by far less than they are.
constexpr int n_intervals = 1024;
constexpr double greatest_loss = 1 / limits::least_quality;

/// Returns the i-th of n frequencies, evenly spaced in the band's logarithm.
double in_band(double omega, int i, int n) {
  return omega * std::pow(Attenuation::half_band, 2. * i / (n - 1) - 1);
}

} // namespace

Attenuation::Attenuation(double reference_frequency)
    : omega(2 * std::numbers::pi * reference_frequency) {
  for (int l = 0; l < n_rates; ++l)
    relaxation_rates[l] = in_band(omega, l, n_rates);
  for (int i = 0; i <= n_intervals; ++i)
    table.push_back(fit(greatest_loss * i / n_intervals));
}

/// Solves Im M = Re M/Q, which is linear in the shares, by least squares.
Attenuation::Fit Attenuation::fit(double loss) const {
  dealii::FullMatrix<double> rows(n_frequencies, n_rates);
  dealii::Vector<double> wanted(n_frequencies), shares(n_rates);
  wanted = loss;
  for (int i = 0; i < n_frequencies; ++i) {
    const double at = in_band(omega, i, n_frequencies);
    for (int l = 0; const double rate : relaxation_rates)
      rows(i, l++) = rate * (at + rate * loss) / (rate * rate + at * at);
  }
  dealii::Householder<double>(rows).least_squares(shares, wanted);

  Fit result;
  std::ranges::copy(shares, result.shares.begin());
  LEAPWAVE_ASSERT(std::ranges::min(result.shares) >= 0 && shares.l1_norm() < 1,
                  "the medium only takes energy, and is stiff at rest");
  result.speed_factor = (1. / std::sqrt(modulus(result, omega))).real();
  return result;
}

Attenuation::Fit Attenuation::at(double loss) const {
  const double place = std::clamp(loss / greatest_loss, 0., 1.) * n_intervals;
  const int i = std::min(static_cast<int>(place), n_intervals - 1);
  const auto between = [&](double a, double b) { return a + (place - i) * (b - a); };
  Fit result;
  std::ranges::transform(table[i].shares, table[i + 1].shares, result.shares.begin(), between);
  result.speed_factor = between(table[i].speed_factor, table[i + 1].speed_factor);
  return result;
}

std::complex<double> Attenuation::modulus(const Fit &fit, double at) const {
  std::complex<double> result = 1;
  for (int l = 0; l < n_rates; ++l)
    result -= fit.shares[l] * relaxation_rates[l] / std::complex(relaxation_rates[l], at);
  return result;
}

double Attenuation::worst_error(double loss) const {
  const Fit found = at(loss);
  double worst = 0;
  for (int i = 0; i < n_frequencies; ++i) {
    const std::complex<double> value = modulus(found, in_band(omega, i, n_frequencies));
    worst = std::max(worst, std::abs(loss * value.real() / value.imag() - 1));
  }
  return worst;
}

} // namespace leapwave
