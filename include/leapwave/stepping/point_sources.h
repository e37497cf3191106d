#pragma once

#include <leapwave/mesh/placement.h>
#include <leapwave/space/operator.h>

#include <leapwave/space/stencil.h>
#include <map>

namespace leapwave {

/// The sources that are points or Gaussians, each as a sparse load.
class PointSources {
public:
  /// Collective.
  PointSources(const Operator &op, const Sources &given);

  bool empty() const { return sources.empty(); }

  /// Each source's signal. Every rank evaluates all, so that all stop together if one is not
  /// finite.
  std::vector<double> signals(const Stencil &stencil) const;

  /// Local. Subtracts this rank's share of M F, and returns its share of the lumped ‖F‖.
  double subtract_load(std::span<const double> signals, Vector &target) const;

  /// Local. The slots with a load, in rising order.
  std::vector<Index> slots() const;
  /// Local. max |F| if each signal had this size.
  double largest(std::span<const double> signals) const;
  /// Collective. M F, if each source had this strength.
  Vector load(const std::function<double(const PointSource &)> &strength) const;

private:
  /// The load from this rank's cells, and the weight by whose sum over the ranks it is to be
  /// divided.
  struct Shares {
    std::map<Index, double> load;
    double weight = 0;
  };

  struct Footprint {
    std::vector<Entry> load;
    double norm = 0, largest = 0;
  };

  void add_point(const PlacedSource &source, const Location &location, double weight,
                 Shares &shares) const;
  /// For a solid: its force and its moment tensor at a point of a cell.
  void add_mechanism(const PointSource &source, std::size_t cell, const Point &reference,
                     double weight, Shares &shares) const;
  std::vector<double> find_narrow_gaussians() const;
  void add_clouds(const std::vector<double> &is_narrow, std::vector<Shares> &weights) const;
  void sample_gaussians(const std::vector<double> &is_narrow, std::vector<Shares> &weights) const;

  const Space &space;
  const std::vector<PlacedSource> &sources;
  double width;
  std::vector<Footprint> footprints;
};

} // namespace leapwave
