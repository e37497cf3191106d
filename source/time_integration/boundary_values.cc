#include <leapwave/base/parallel.h>
#include <leapwave/time_integration/source_terms.h>

namespace leapwave {

BoundaryValues::BoundaryValues(const Space &space, Formula values) : formula(std::move(values)) {
  if (are_zero())
    return;
  const NodePoints nodes(space);
  for (const Index slot : space.layout().dirichlet)
    points.emplace_back(nodes[slot], space.layout().component_of(slot));
}

std::vector<double> BoundaryValues::at(const Stencil &stencil) const {
  std::vector<double> values(points.size());
  if (are_zero())
    return values;
  parallel::together([&] {
    for (std::size_t i = 0; i < points.size(); ++i)
      for (const auto [time, weight] : stencil)
        values[i] += weight * formula.component(points[i].second)(points[i].first, time);
  });
  return values;
}

} // namespace leapwave
