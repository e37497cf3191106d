#pragma once

#include <leapwave/adaptation/heading.h>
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
  /// With a heading, it asks for nothing behind it.
  Flow flow{};

  /// The octaves of its crossing time and of its speed.
  std::pair<int, int> kind() const;
};

/// What the next mesh must offer.
struct Demands {
  /// Levels that hold where they stand, as MeshPlan's constructor takes them.
  std::vector<CellData> levels{};
  /// The same on all ranks.
  std::vector<Beacon> beacons{};

  /// At each active source, the one beacon that decides its cell. A change of that cell would send
  /// out noise that no indicator has seen.
  std::vector<Beacon> anchors{};

  /// Whether slow cells at absorbing faces may stay a level coarser than beacons ask.
  bool eases_at_absorbing_faces = false;

  void add(const Demands &other);
  /// Lets every wave go in all directions, and meets it in full wherever it goes.
  void take_no_chances();
};

/// Collective. Joins the beacons of cells that are close to each other, measured by the distance
/// that their waves travel, and alike in what they ask.
std::vector<Beacon> cluster(const Geometry &geometry,
                            const std::vector<std::pair<Cell, Beacon>> &own, double travel_time);

/// Collective. The coarsest mesh that meets the demands from `time` to `time` + `travel_time`,
/// between the least and the greatest level that the parameters allow.
MeshPlan plan_for(const BaseMesh &base, const Medium &medium, const Parameters &parameters,
                  const Demands &demands, double time, double travel_time);

/// Collective. About how many cells the beacons alone would give that mesh, from a sample of them.
double expected_cells(const BaseMesh &base, const Medium &medium, const Parameters &parameters,
                      const Demands &demands, double time, double travel_time);

/// Collective. Whether `mesh` is nowhere coarser than `other`.
bool refines(const MeshPlan &mesh, const MeshPlan &other);

} // namespace leapwave
