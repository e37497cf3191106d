#pragma once

#include <leapwave/mesh/base_mesh.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// These keep the mesh, and change the step as much as stability would.
TraceResolution one_degree_higher(const TraceResolution &given);
TraceResolution one_degree_lower(const TraceResolution &given);

/// Predicts a trace's misfit from dispersion, and finds the cheapest resolution for one. It only
/// has to be near, as each run is then measured. All ranks get the same result locally.
class ResolutionPlanner {
public:
  /// `is_box` tells that the cells of the Geometry section may be changed.
  ResolutionPlanner(const BaseMesh &base, const Medium &medium, const AdaptationSettings &settings,
                    bool is_box);

  struct Plan {
    TraceResolution resolution;
    /// The predicted misfit exceeds the aim if a limit holds the plan back.
    double misfit = 0;
  };
  /// The plan leaves room for a run of the next degree, which is at least Degree.
  Plan plan(double aim) const;
  double foreseen_misfit(const TraceResolution &resolution) const;

private:
  struct Sample {
    double edge, speed;
    int level;
  };
  std::vector<Sample> samples(const TraceResolution &resolution) const;
  std::vector<std::array<long, 3>> boxes_for(double cells_per_wavelength) const;
  double space_misfit(int degree, double cells_per_wavelength) const;
  double time_misfit(double steps_per_period) const;
  double work(const TraceResolution &resolution, const std::vector<Sample> &cells) const;

  const BaseMesh &base;
  const Medium &medium;
  const AdaptationSettings &settings;
  bool is_box;
  /// The frequencies are the sources' highest, and the waves travel for `duration`.
  double frequency, dominant_frequency = 0, duration = 0;
  /// Each is a base cell and a point in its unit cube.
  std::vector<std::pair<Cell, Point>> places;
  double slowest = HUGE_VAL, fastest = 0;
  /// Those two are of the shortest waves. On average the fastest ones are so many times as fast.
  double speed_ratio = 0;
};

} // namespace leapwave
