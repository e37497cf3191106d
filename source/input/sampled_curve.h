#pragma once

#include <vector>

namespace leapwave {

/// The curve is cubic, and accurate to third order, where the samples are smooth. It is straight
/// beside corners and jumps, and zero outside the samples.
class SampledCurve {
public:
  struct Sample {
    double time = 0, value = 0;
  };

  /// There must be two or more samples, with rising times.
  explicit SampledCurve(std::vector<Sample> samples);

  double operator()(double time) const;

  /// A tilt holds the slopes at the ends of a piece, less that of its chord.
  struct Tilt {
    double left = 0, right = 0;
  };

private:
  std::vector<Sample> samples;
  std::vector<Tilt> tilts;
};

} // namespace leapwave
