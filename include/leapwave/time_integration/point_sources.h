#pragma once

#include <leapwave/mesh/placement.h>
#include <leapwave/space/operator.h>

#include <leapwave/space/stencil.h>

namespace leapwave {

/// Each point or Gaussian source is a sparse load.
class PointSources {
public:
  /// Collective.
  PointSources(const Operator &op, const Sources &given);

  bool empty() const { return sources.empty(); }

  /// Every rank evaluates all signals, so that all stop together if one is not finite.
  std::vector<double> signals(const Stencil &stencil) const;

  /// Local. Subtracts this rank's share of M F, and returns its share of the lumped ‖F‖.
  double subtract_load(std::span<const double> signals, Vector &target) const;
  /// Local. Returns the product of that share with x.
  double product(std::span<const double> signals, const Vector &x) const;

  /// Local. Returns the loaded slots in rising order.
  std::vector<Index> slots() const;
  /// Local. Returns max |F| for signals of these sizes.
  double largest(std::span<const double> signals) const;
  /// Collective. Returns M F for these strengths.
  Vector load(const std::function<double(const PointSource &)> &strength) const;

private:
  /// This rank's load is to be divided by the weight's sum over the ranks.
  struct Shares {
    std::map<Index, double> load;
    double weight = 0;
  };

  struct SourceLoad {
    std::vector<Entry> load;
    double norm = 0, largest = 0;
  };

  void add_point(const PlacedSource &source, const Location &location, double weight,
                 Shares &shares) const;
  void add_force(const PointSource &source, std::span<const Entry> basis, double weight,
                 Shares &shares) const;
  /// This adds the force and the moment tensor at a point of a cell.
  void add_mechanism(const PointSource &source, std::size_t cell, const Point &reference,
                     double weight, Shares &shares) const;
  std::vector<double> find_narrow_gaussians() const;
  void add_point_lattices(const std::vector<double> &is_narrow, std::vector<Shares> &weights) const;
  void sample_gaussians(const std::vector<double> &is_narrow, std::vector<Shares> &weights) const;

  const Space &space;
  const std::vector<PlacedSource> &sources;
  double width;
  std::vector<SourceLoad> source_loads;
};

} // namespace leapwave
