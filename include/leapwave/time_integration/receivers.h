#pragma once

#include <leapwave/mesh/location.h>
#include <leapwave/space/space.h>

namespace leapwave {

class Receivers {
public:
  Receivers(const Space &space, const std::vector<Location> &locations);

  /// Local. Appends the time and a value for each component of each receiver. Their sum over the
  /// ranks is the row.
  void sample(double time, const Vector &displacement, std::vector<double> &rows) const;

private:
  std::vector<Index> slots;
  std::vector<double> weights;
  std::vector<std::size_t> ends;
};

} // namespace leapwave
