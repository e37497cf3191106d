#pragma once

#include <leapwave/mesh/placement.h>
#include <leapwave/space/operator.h>

#include <map>

namespace leapwave {

/// The sources that are points or Gaussians, each as a sparse load.
class PointSources {
public:
  /// Collective.
  PointSources(const Operator &op, const Sources &given);

  bool empty() const { return sources.empty(); }

  /// As Forcing::subtract_load(). It does not communicate.
  double subtract_load(double time, Vector &target) const;
  /// Collective. M F, if each source had this strength.
  Vector load(const std::function<double(const PointSource &)> &strength) const;

private:
  /// The shares of this rank's cells, which over all ranks sum to one up to a common factor.
  using Weights = std::map<Index, double>;

  struct Footprint {
    std::vector<Entry> load;
    double norm = 0;
  };

  void add_point(const Location &location, double weight, Weights &weights) const;
  std::vector<double> find_narrow_gaussians() const;
  void add_clouds(const std::vector<double> &is_narrow, std::vector<Weights> &weights) const;
  void sample_gaussians(const std::vector<double> &is_narrow, std::vector<Weights> &weights) const;

  const Space &space;
  const std::vector<PlacedSource> &sources;
  double width;
  std::vector<Footprint> footprints;
};

} // namespace leapwave
