#pragma once

#include <array>
#include <complex>
#include <vector>

namespace leapwave {

/// Fits a modulus M(ω) = M_U (1 − Σ y_l ω_l/(ω_l + iω)) whose Q is nearly constant over a band.
class Attenuation {
public:
  /// Three leave four times the misfit in a trace.
  static constexpr int n_rates = 5;
  /// The band reaches from the reference frequency over this to it times this.
  static constexpr double half_band = 10;

  explicit Attenuation(double reference_frequency);

  struct Fit {
    /// The shares are the y_l.
    std::array<double, n_rates> shares{};
    /// The unrelaxed speed is this times the phase speed at the reference frequency.
    double speed_factor = 1;
  };
  /// The loss is 1/Q.
  Fit at(double loss) const;
  /// Returns M(ω)/M_U.
  std::complex<double> modulus(const Fit &fit, double omega) const;
  /// Returns the largest relative error of Q in the band.
  double worst_error(double loss) const;

  double reference_omega() const { return omega; }
  const std::array<double, n_rates> &rates() const { return relaxation_rates; }

private:
  Fit fit(double loss) const;

  double omega;
  std::array<double, n_rates> relaxation_rates{};
  std::vector<Fit> table;
};

} // namespace leapwave
