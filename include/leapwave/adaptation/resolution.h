#pragma once

#include <leapwave/input/parameters.h>
#include <leapwave/mesh/base_mesh.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// How finely a run on a fixed mesh resolves the sources' waves.
struct TraceResolution {
  int degree = 0;
  /// Of the box; all 0 for a mesh that stays as it was given.
  std::array<long, 3> cells{};
  double points_per_wavelength = 0, steps_per_period = 0;
  int levels_at_jumps = 0;

  /// On the same mesh, with the step as much shorter as stability would make it.
  TraceResolution one_degree_higher() const;
  TraceResolution one_degree_lower() const;
};

/// Foresees a trace's misfit from the scheme's dispersion, and finds the cheapest resolution for
/// one. It only has to be near, as each run is then measured. Local, and the same on all ranks.
class ResolutionPlanner {
public:
  /// `is_box` tells that the cells of the Geometry section may be changed.
  ResolutionPlanner(const BaseMesh &base, const Medium &medium, const Parameters &parameters,
                    bool is_box);

  struct Plan {
    TraceResolution resolution;
    /// What it is foreseen to give, which is more than the aim if a limit holds it back.
    double misfit = 0;
  };
  /// For a run that can be followed by one of the next degree, which is to be at least Degree.
  Plan plan(double aim) const;
  double foreseen_misfit(const TraceResolution &resolution) const;

private:
  /// The cell that a resolution has at one of the sampled places.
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
  const Parameters &parameters;
  bool is_box;
  /// The sources' highest frequency, their highest dominant one, and how long their waves travel.
  double frequency, dominant_frequency = 0, duration = 0;
  /// Each is a base cell and a point in its unit cube.
  std::vector<std::pair<Cell, Point>> places;
  double slowest = HUGE_VAL, fastest = 0;
  /// Those two are of the shortest waves. On average the fastest ones are so many times as fast.
  double speed_ratio = 0;
};

} // namespace leapwave
