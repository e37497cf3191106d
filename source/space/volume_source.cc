#include <leapwave/space/volume_source.h>

namespace leapwave {

VolumeSource::VolumeSource(const Space &space, Formula source) : formula(std::move(source)) {
  if (is_zero())
    return;
  points.emplace(space);
  if (const auto parts = formula.factors()) {
    factors = {parts->first, parts->second, points->interpolate(parts->first, 0)};
    points.reset();
  }
}

Vector VolumeSource::at(double time) const {
  if (!factors)
    return points->interpolate(formula, time);
  return combined(factors->signal({}, time), factors->nodal_shape, 0, factors->nodal_shape);
}

} // namespace leapwave
