#pragma once

#include <leapwave/postprocess/maps.h>

namespace leapwave {

/// This observer writes snapshots evenly from the start to the end, each on its nearest step.
class Snapshots final : public Observer {
public:
  /// `maps` is null without a grid.
  Snapshots(ResultFiles &files, Maps *maps, int count) : files(files), maps(maps), count(count) {}

  void on_step_end(const Moment &moment) override;
  void on_instability(const Moment &moment, std::string &message) override;
  void serialize(StateArchive &archive) override { archive("snapshots_until", written_until); }

private:
  void write(const Moment &moment);

  ResultFiles &files;
  Maps *maps;
  int count;
  double written_until = -HUGE_VAL;
  std::weak_ptr<const Mesh> last_mesh;
  long mesh_number = 0;
};

} // namespace leapwave
