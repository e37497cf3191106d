#pragma once

#include <leapwave/mesh/location.h>
#include <leapwave/space/space.h>

namespace leapwave {

/// Evaluates functions at many points a cell. Points in a row along the cell's axes, as a regular
/// grid has them in a box, share most of the work.
class PointSampler {
public:
  PointSampler(const Space &space, const std::vector<std::optional<Location>> &locations);

  /// Local. Calls visit(point, value) for the points in this rank's cells, but for the cells in
  /// which x is zero.
  template <typename Visit>
  void sample(const Vector &x, const Visit &visit) const {
    std::vector<double> values;
    for (const Group &group : groups)
      if (evaluate(x, group, values))
        for (std::size_t i = 0; i < values.size(); ++i)
          visit(points[group.first + i].number, values[i]);
  }

private:
  struct SamplePoint {
    Index number;
    /// Where the basis at each of its coordinates starts.
    std::array<Index, 3> weights;
  };
  struct Group {
    std::size_t cell, first, count;
  };

  bool evaluate(const Vector &x, const Group &group, std::vector<double> &values) const;

  const Space &space;
  std::vector<Group> groups;
  std::vector<SamplePoint> points;
  std::vector<double> weights;
};

} // namespace leapwave
