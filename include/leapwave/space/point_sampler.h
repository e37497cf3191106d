#pragma once

#include <leapwave/mesh/location.h>
#include <leapwave/space/space.h>

namespace leapwave {

/// Evaluates functions at many points a cell. Points in a row along the cell's axes, as a regular
/// grid has them in a box, share most of the work.
class PointSampler {
public:
  PointSampler(const Space &space, const std::vector<std::optional<Location>> &locations);

  /// Local. Calls visit(point, components) for the points in this rank's cells, but for the cells
  /// in which x is zero.
  template <typename Visit>
  void sample(const Vector &x, const Visit &visit) const {
    const std::size_t width = space.n_components();
    std::vector<double> values;
    for (const Group &group : groups) {
      values.assign(group.count * width, 0.);
      bool has_values = false;
      for (int c = 0; c < space.n_components(); ++c)
        has_values |= evaluate(x, group, c, values);
      for (std::size_t i = 0; has_values && i < group.count; ++i)
        visit(points[group.first + i].number, std::span<const double>(&values[i * width], width));
    }
  }

private:
  struct SamplePoint {
    Index number;
    /// The basis at each coordinate starts here.
    std::array<Index, 3> weights;
  };
  struct Group {
    std::size_t cell, first, count;
  };

  bool evaluate(const Vector &x, const Group &group, int component,
                std::vector<double> &values) const;

  const Space &space;
  std::vector<Group> groups;
  std::vector<SamplePoint> points;
  std::vector<double> weights;
};

} // namespace leapwave
