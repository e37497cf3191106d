#pragma once

#include <leapwave/stepping/forcing.h>

namespace leapwave {

/// Forms the sums of F that a scheme needs. A formula that is no product is costly, so its values
/// at the last few steps are kept. All calls are collective.
class SourceReader {
public:
  SourceReader(const Forcing &forcing, double time_step) : forcing(forcing), time_step(time_step) {}

  /// `nodal` is left holding F itself, for Forcing::to_load().
  Forcing::Load read(const Stencil &stencil);
  void forget_before(double time);

private:
  const Vector &nodal_at(double time);

  const Forcing &forcing;
  double time_step;
  std::vector<std::pair<double, Vector>> known;
};

} // namespace leapwave
