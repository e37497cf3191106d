#include <leapwave/adaptation/demands.h>
#include <leapwave/adaptation/prescribed.h>
#include <leapwave/base/box_tree.h>
#include <leapwave/base/parallel.h>

#include <map>

namespace leapwave {
namespace {

/// The octaves of a beacon's crossing time and speed. The factor keeps round values off the edges.
std::pair<int, int> kind_of(const Beacon &beacon) {
  return {std::ilogb(1.1 * beacon.crossing_time), std::ilogb(1.1 * beacon.speed)};
}

double squared_gap(const Box &a, const Box &b) {
  double sum = 0;
  for (int d = 0; d < 3; ++d)
    sum += std::pow(std::max({0., a.lower[d] - b.upper[d], b.lower[d] - a.upper[d]}), 2);
  return sum;
}

/// Tells whether the wave from some beacon can reach a cell that is too coarse for it.
class Reach {
public:
  Reach(const Geometry &geometry, const Medium &medium, const std::vector<Beacon> &beacons,
        double travel_time)
      : geometry(geometry), medium(medium), travel_time(travel_time) {
    for (const Beacon &beacon : beacons)
      kinds[kind_of(beacon)].beacons.push_back(beacon);
    for (auto &[name, kind] : kinds) {
      std::vector<Box> boxes;
      for (const Beacon &beacon : kind.beacons) {
        boxes.push_back(beacon.box);
        kind.crossing_time = std::min(kind.crossing_time, beacon.crossing_time);
        kind.speed = std::max(kind.speed, beacon.speed);
      }
      kind.search = std::make_unique<BoxTree>(boxes);
    }
  }

  bool splits(const Cell &cell) const {
    const auto [slowest, fastest] = speeds_in(cell);
    // The level whose cells come closest to the demand is the right one.
    const double crossing_time = geometry.diameter(cell) / slowest / std::sqrt(2);
    std::optional<Box> box;
    for (const auto &entry : kinds) {
      const Kind &kind = entry.second;
      if (crossing_time <= kind.crossing_time)
        continue;
      if (!box)
        box = geometry.bounding_box(cell);
      const double fastest_here = fastest;
      const auto reaches = [&](int number) {
        const Beacon &beacon = kind.beacons[number];
        return crossing_time > beacon.crossing_time &&
               squared_gap(*box, beacon.box) <=
                   (beacon.stays ? 0
                                 : std::pow(travel_time * std::max(beacon.speed, fastest_here), 2));
      };
      if (kind.search->any_overlapping(box->widened(travel_time * std::max(kind.speed, fastest)),
                                       reaches))
        return true;
    }
    return false;
  }

private:
  struct Kind {
    std::vector<Beacon> beacons;
    std::unique_ptr<BoxTree> search;
    double crossing_time = HUGE_VAL, speed = 0;
  };

  std::pair<double, double> speeds_in(const Cell &cell) const {
    double slowest = medium.at(cell, geometry.centre(cell)).speed, fastest = slowest;
    if (medium.varies_in(cell)) {
      std::array<Point, 8> corners;
      geometry.map(cell, std::array{1e-7, 1 - 1e-7}, corners.data());
      for (int corner = 0; corner < 1 << geometry.dimension(); ++corner) {
        const double speed = medium.at(cell, corners[corner]).speed;
        slowest = std::min(slowest, speed);
        fastest = std::max(fastest, speed);
      }
    }
    return {slowest, fastest};
  }

  const Geometry &geometry;
  const Medium &medium;
  double travel_time;
  std::map<std::pair<int, int>, Kind> kinds;
};

} // namespace

void Demands::add(const Demands &other) {
  levels.insert(levels.end(), other.levels.begin(), other.levels.end());
  beacons.insert(beacons.end(), other.beacons.begin(), other.beacons.end());
  anchors.insert(anchors.end(), other.anchors.begin(), other.anchors.end());
}

std::vector<Beacon> cluster(const Geometry &geometry,
                            const std::vector<std::pair<Cell, Beacon>> &own, double travel_time) {
  struct Item {
    Cell place;
    Beacon beacon;
  };
  const auto joined = [](const std::vector<Item> &items) {
    std::map<std::tuple<std::pair<int, int>, int, int, std::array<std::uint32_t, 3>>, Item> sets;
    for (const Item &item : items) {
      const auto &[place, beacon] = item;
      Beacon &set = sets.try_emplace({kind_of(beacon), place.tree, place.level, place.corner}, item)
                        .first->second.beacon;
      set.box.include(beacon.box.lower);
      set.box.include(beacon.box.upper);
      set.crossing_time = std::min(set.crossing_time, beacon.crossing_time);
      set.speed = std::max(set.speed, beacon.speed);
    }
    std::vector<Item> result;
    result.reserve(sets.size());
    for (const auto &[name, item] : sets)
      result.push_back(item);
    return result;
  };
  std::vector<Item> items;
  items.reserve(own.size());
  for (const auto &[cell, beacon] : own) {
    const double room = travel_time * beacon.speed / (2.1 * geometry.diameter(cell));
    items.push_back(
        {cell.ancestor(cell.level - std::clamp(std::ilogb(std::max(room, 1.)), 0, cell.level)),
         beacon});
  }
  // A set that spans ranks is joined again, so that the mesh does not depend on their number.
  std::vector<Beacon> beacons;
  for (const Item &item : joined(parallel::gather(joined(items))))
    beacons.push_back(item.beacon);
  return beacons;
}

MeshPlan plan_for(const BaseMesh &base, const Medium &medium, const Parameters &parameters,
                  const Demands &demands, double time, double travel_time) {
  const Geometry &geometry = base.geometry();
  const Reach reach(geometry, medium, demands.beacons, travel_time),
      anchored(geometry, medium, demands.anchors, 0);
  std::vector<Box> places;
  for (const Beacon &anchor : demands.anchors)
    places.push_back(anchor.box);
  const BoxTree anchors(places);
  const auto is_anchored = [&](const Cell &cell) {
    return !places.empty() && !anchors.overlapping(geometry.bounding_box(cell)).empty();
  };
  const SplitRule least = level_rule(base, medium, parameters, time);
  const int deepest = base.level() + parameters.mesh_change.maximum_level;
  const auto splits = [&](const Cell &cell) {
    return least(cell) ||
           (cell.level < deepest && (is_anchored(cell) ? anchored : reach).splits(cell));
  };
  return MeshPlan(base, splits, demands.levels);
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
