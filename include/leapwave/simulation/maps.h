#pragma once

#include <leapwave/output/results.h>
#include <leapwave/space/point_sampler.h>

namespace leapwave {

/// Gathers the peak and the RMS of |u| on a regular grid. Each rank adds to the points in its
/// cells, whichever those are at the time. All calls but add() are collective.
class Maps {
public:
  Maps(const Geometry &geometry, const SurveyLayout &layout);

  /// A step that stands for so much time.
  void add(const std::shared_ptr<const Space> &space, const Vector &u, double duration);
  /// The components run fastest. NaN outside the mesh.
  std::vector<double> snapshot(const std::shared_ptr<const Space> &space, const Vector &u);

  /// Of all ranks together.
  MapSums total() const;
  void write(Results &results, double duration) const;
  void clear();

  /// This rank's share.
  MapSums sums;

private:
  const PointSampler &sampler_on(const std::shared_ptr<const Space> &space);
  void mark_outside(std::vector<double> &values) const;

  std::vector<std::optional<Location>> locations;
  std::weak_ptr<const Space> sampled_space;
  std::optional<PointSampler> sampler;
};

} // namespace leapwave
