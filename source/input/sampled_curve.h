#pragma once

#include <vector>

namespace leapwave {

/// A curve through samples: cubic, and accurate to third order, where they follow a smooth curve,
/// and straight beside corners and jumps. It is zero outside them.
class SampledCurve {
public:
  struct Sample {
    double time = 0, value = 0;
  };

  /// Two or more, with rising times.
  explicit SampledCurve(std::vector<Sample> samples);

  double operator()(double time) const;

  /// The slopes at the ends of the piece between two samples, less that of its chord.
  struct Tilt {
    double left = 0, right = 0;
  };

private:
  std::vector<Sample> samples;
  std::vector<Tilt> tilts;
};

} // namespace leapwave
