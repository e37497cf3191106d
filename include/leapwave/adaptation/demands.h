#pragma once

#include <leapwave/mesh/medium.h>
#include <leapwave/mesh/mesh.h>

namespace leapwave {

/// A place from which a wave sets out, and the resolution that the wave needs wherever it goes.
struct Beacon {
  Box box;
  /// The longest time that the wave may take to cross a cell's diameter.
  double crossing_time = 0;
  double speed = 0;
  /// It asks only within its box.
  bool stays = false;
};

/// What the next mesh must offer.
struct Demands {
  /// Levels that hold where they stand, as MeshPlan's constructor takes them.
  std::vector<CellData> levels;
  /// The same on all ranks.
  std::vector<Beacon> beacons;

  /// At each active source, the one beacon that decides its cell. A change of that cell would send
  /// out noise that no indicator has seen.
  std::vector<Beacon> anchors;

  void add(const Demands &other);
};

/// Collective. Joins the beacons of cells that are close to each other, measured by the distance
/// that their waves travel, and alike in what they ask.
std::vector<Beacon> cluster(const Geometry &geometry,
                            const std::vector<std::pair<Cell, Beacon>> &own, double travel_time);

/// Collective. The coarsest mesh that meets the demands from `time` to `time` + `travel_time`,
/// between the least and the greatest level that the parameters allow.
MeshPlan plan_for(const BaseMesh &base, const Medium &medium, const Parameters &parameters,
                  const Demands &demands, double time, double travel_time);

/// Collective. Whether `mesh` is nowhere coarser than `other`.
bool refines(const MeshPlan &mesh, const MeshPlan &other);

} // namespace leapwave
