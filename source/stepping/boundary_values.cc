#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>
#include <leapwave/stepping/boundary_values.h>

namespace leapwave {

BoundaryValues::BoundaryValues(const Space &space, Formula values, double start)
    : formula(std::move(values)), start(start) {
  if (are_zero())
    return;
  const NodePoints nodes(space);
  for (const Index slot : space.layout().dirichlet)
    points.push_back(nodes[slot]);
}

std::vector<double> BoundaryValues::at(double time, double time_step) const {
  std::vector<double> values(points.size());
  if (are_zero())
    return values;
  parallel::together([&] {
    for (std::size_t i = 0; i < points.size(); ++i) {
      const auto later = [&](int n) {
        return formula(points[i], std::max(start, time + n * time_step));
      };
      values[i] = time > start - 1e-6 * time_step ? later(0) : 3 * (later(1) - later(2)) + later(3);
    }
  });
  return values;
}

} // namespace leapwave
