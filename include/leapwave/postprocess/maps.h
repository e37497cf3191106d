#pragma once

#include <leapwave/postprocess/result_files.h>
#include <leapwave/space/point_sampler.h>

namespace leapwave {

/// This observer gathers the peak and the RMS of |u| on a regular grid. Each rank adds to the
/// points in its cells, whichever those are at the time.
class Maps final : public Observer {
public:
  /// `had_ended` tells that the run goes on from the checkpoint of a finished one.
  Maps(ResultFiles &files, const Setup &setup, const SurveyLayout &layout, bool had_ended);

  /// Collective. Adds u on the grid to the file of snapshots.
  void add_snapshot(const Solution &solution);

  void on_start(const Moment &moment, bool has_begun) override;
  void on_step(const Moment &moment) override;
  void on_save() override { saved = sums; }
  void on_return(bool to_the_start) override { sums = to_the_start ? zeros() : saved; }
  void on_checkpoint(const Solutions *solutions, const Clock &clock, const NamedNumbers &) override;
  void on_stop(const Clock &clock) override;
  void on_summary(Summary &summary) override;

private:
  MapSums zeros() const {
    return {std::vector<double>(locations.size()), std::vector<double>(locations.size())};
  }
  void add(const Solution &solution, double duration);
  MapSums total() const;
  const PointSampler &sampler_on(const Solution &solution);
  void mark_outside(std::vector<double> &values) const;

  ResultFiles &files;
  double start;
  bool had_ended;
  std::vector<std::optional<Location>> locations;
  std::weak_ptr<const Space> sampled_space;
  std::optional<PointSampler> sampler;
  MapSums sums, saved;
  std::optional<long> stored_step;
};

} // namespace leapwave
