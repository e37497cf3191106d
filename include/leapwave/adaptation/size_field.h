#pragma once

#include <leapwave/adaptation/energy_flux.h>

namespace leapwave {

/// A wave sets out from this region, and needs its resolution wherever it goes.
struct SizeRegion {
  Box box;
  /// The wave may take at most this time to cross a cell's diameter.
  double crossing_time = 0;
  double speed = 0;
  /// It asks only within its box.
  bool stays = false;
  /// With a heading, it asks for nothing behind it.
  EnergyFlux flow{};

  /// Returns the octaves of its crossing time and speed.
  std::pair<int, int> kind() const;
};

struct SizeField {
  /// These levels do not travel. MeshPlan's constructor takes them.
  std::vector<CellData> levels{};
  /// All ranks hold the same regions.
  std::vector<SizeRegion> regions{};

  /// One region decides each active source's cell, whose change would send out unseen noise.
  std::vector<SizeRegion> source_regions{};

  /// If set, slow cells at absorbing faces may stay a level coarser than the regions ask.
  bool eases_at_absorbing_faces = false;

  void add(const SizeField &other);
  /// Lets every wave go in all directions, and meets it in full wherever it goes.
  void make_conservative();
};

/// Collective. Joins size regions that are alike, and close against the way their waves travel.
std::vector<SizeRegion> cluster(const Geometry &geometry,
                                const std::vector<std::pair<Cell, SizeRegion>> &own,
                                double travel_time);

/// Collective. Plans the coarsest mesh that meets the size field from `time` to `time` +
/// `travel_time`, within the levels that the settings allow.
MeshPlan plan_for(const BaseMesh &base, const Medium &medium, const AdaptationSettings &settings,
                  const SizeField &size_field, double time, double travel_time);

/// Collective. Estimates from a sample how many cells the size regions alone would give.
double expected_cells(const BaseMesh &base, const Medium &medium,
                      const AdaptationSettings &settings, const SizeField &size_field, double time,
                      double travel_time);

/// Collective. Tells whether `mesh` is nowhere coarser than `other`.
bool refines(const MeshPlan &mesh, const MeshPlan &other);

/// Collective. Splits as the size regions, source regions and settings ask, from `time` to `time` +
/// `travel_time`. The rule refers to `base`, `medium` and `settings`.
SplitRule size_field_rule(const BaseMesh &base, const Medium &medium,
                          const AdaptationSettings &settings, const SizeField &size_field,
                          double time, double travel_time);

} // namespace leapwave
