#include <leapwave/adaptation/size_field.h>
#include <leapwave/base/parallel.h>
#include <leapwave/problem/limits.h>

#include <random>

namespace leapwave {

std::pair<int, int> SizeRegion::kind() const {
  // Keeps round values off the octaves' edges.
  constexpr double offset = 1.1;
  return {std::ilogb(offset * crossing_time), std::ilogb(offset * speed)};
}

void SizeField::add(const SizeField &other) {
  levels.insert(levels.end(), other.levels.begin(), other.levels.end());
  regions.insert(regions.end(), other.regions.begin(), other.regions.end());
  source_regions.insert(source_regions.end(), other.source_regions.begin(),
                        other.source_regions.end());
}

void SizeField::make_conservative() {
  eases_at_absorbing_faces = false;
  for (SizeRegion &region : regions)
    region.flow = {};
}

std::vector<SizeRegion> cluster(const Geometry &geometry,
                                const std::vector<std::pair<Cell, SizeRegion>> &own,
                                double travel_time) {
  struct Item {
    Cell place;
    SizeRegion region;
  };
  const auto joined = [](const std::vector<Item> &items) {
    std::map<std::tuple<std::pair<int, int>, int, int, std::array<std::uint32_t, 3>>, Item> sets;
    for (const Item &item : items) {
      const auto &[place, region] = item;
      const auto [entry, is_new] =
          sets.try_emplace({region.kind(), place.tree, place.level, place.corner}, item);
      if (is_new)
        continue;
      SizeRegion &set = entry->second.region;
      set.flow.add(region.flow);
      set.box.include(region.box.lower);
      set.box.include(region.box.upper);
      set.crossing_time = std::min(set.crossing_time, region.crossing_time);
      set.speed = std::max(set.speed, region.speed);
    }
    std::vector<Item> result;
    result.reserve(sets.size());
    for (const auto &[name, item] : sets)
      result.push_back(item);
    return result;
  };
  // A set's box adds about its own size to the band that is refined round it.
  constexpr double sets_in_a_travel_distance = 4.2;
  std::vector<Item> items;
  items.reserve(own.size());
  for (const auto &[cell, region] : own) {
    const double room =
        travel_time * region.speed / (sets_in_a_travel_distance * geometry.diameter(cell));
    items.push_back(
        {cell.ancestor(cell.level - std::clamp(std::ilogb(std::max(room, 1.)), 0, cell.level)),
         region});
  }
  // A set that spans ranks is joined again, so that the mesh does not depend on their number.
  std::vector<SizeRegion> regions;
  for (const Item &item : joined(parallel::gather(joined(items))))
    regions.push_back(item.region);
  return regions;
}

MeshPlan plan_for(const BaseMesh &base, const Medium &medium, const AdaptationSettings &settings,
                  const SizeField &size_field, double time, double travel_time) {
  return MeshPlan(base, size_field_rule(base, medium, settings, size_field, time, travel_time),
                  size_field.levels);
}

double expected_cells(const BaseMesh &base, const Medium &medium,
                      const AdaptationSettings &settings, const SizeField &size_field, double time,
                      double travel_time) {
  // So many cells a level give the count to a few per cent.
  constexpr std::size_t sample_size = 400;
  const SplitRule splits = size_field_rule(base, medium, settings, size_field, time, travel_time);
  const int n_children = 1 << base.dimension();
  std::vector<Cell> cells;
  for (int tree = 0; tree < base.geometry().n_trees(); ++tree)
    cells.push_back({tree});
  double count = base.geometry().n_trees(), weight = 1;
  parallel::together([&] {
    for (std::mt19937 dice; !cells.empty();) {
      std::vector<Cell> children;
      // Each stretch of the curve gives one cell.
      const std::size_t n_drawn = std::min(cells.size(), sample_size);
      const double stretch = static_cast<double>(cells.size()) / static_cast<double>(n_drawn);
      weight *= stretch;
      for (std::size_t i = 0; i < n_drawn; ++i) {
        const double place = static_cast<double>(i) + std::ldexp(dice(), -32);
        const Cell &cell = cells[static_cast<std::size_t>(place * stretch)];
        if (cell.level >= base.level() &&
            (cell.level >= limits::deepest_level(base.dimension()) || !splits(cell)))
          continue;
        count += weight * (n_children - 1);
        for (int child = 0; child < n_children; ++child)
          children.push_back(cell.child(child));
      }
      cells = std::move(children);
    }
  });
  return count;
}

bool refines(const MeshPlan &mesh, const MeshPlan &other) {
  const CellData theirs = mesh.fetch(with_own_levels(other.cells()));
  bool is_coarser = false;
  auto next = theirs.cells.begin();
  for (const Cell &cell : mesh.cells()) {
    while (!next->overlaps(cell))
      ++next;
    is_coarser = is_coarser || next->level > cell.level;
  }
  return !parallel::any(is_coarser);
}

} // namespace leapwave
