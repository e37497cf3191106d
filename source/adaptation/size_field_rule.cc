#include <leapwave/adaptation/prescribed.h>
#include <leapwave/adaptation/size_field.h>
#include <leapwave/base/parallel.h>

namespace leapwave {
namespace {

double squared_gap(const Box &a, const Box &b) {
  double sum = 0;
  for (int d = 0; d < 3; ++d)
    sum += std::pow(std::max({0., a.lower[d] - b.upper[d], b.lower[d] - a.upper[d]}), 2);
  return sum;
}

/// Returns the greatest x · `direction` in the box.
double furthest(const Box &box, const Point &direction) {
  double sum = 0;
  for (int d = 0; d < 3; ++d)
    sum += direction[d] * (direction[d] > 0 ? box.upper[d] : box.lower[d]);
  return sum;
}

/// Tells whether a size region's wave can reach a cell that is too coarse for it.
class RegionSearch {
public:
  RegionSearch(const Geometry &geometry, const Medium &medium,
               const std::vector<SizeRegion> &regions, double travel_time)
      : geometry(geometry), medium(medium), travel_time(travel_time) {
    std::optional<ReflectingBoundary> walls;
    for (const SizeRegion &region : regions) {
      Point heading = region.flow.heading().value_or(Point{});
      if (heading != Point{} && !walls)
        walls.emplace(geometry, medium);
      if (heading != Point{} && walls->may_turn(region.box, heading, travel_time * region.speed))
        heading = {};
      kinds[region.kind()].regions.push_back(
          {region, heading, -furthest(region.box, moved({}, -1, heading))});
    }
    for (auto &[name, kind] : kinds) {
      std::vector<Box> boxes;
      for (const SizeRegion &region : kind.regions) {
        boxes.push_back(region.box);
        kind.crossing_time = std::min(kind.crossing_time, region.crossing_time);
        kind.speed = std::max(kind.speed, region.speed);
      }
      kind.search = std::make_unique<BoxTree>(boxes);
    }
  }

  /// A cell that is slower than `eased_speed` counts as up to twice as fast.
  bool splits(const Cell &cell, double eased_speed = 0) const {
    auto [slowest, fastest] = speeds_in(cell);
    slowest = std::clamp(eased_speed, slowest, 2 * slowest);
    // The right level is the one whose cells come closest to the wanted size.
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
        const DirectedRegion &region = kind.regions[number];
        return crossing_time > region.crossing_time &&
               furthest(*box, region.heading) >= region.rear &&
               squared_gap(*box, region.box) <=
                   (region.stays ? 0
                                 : std::pow(travel_time * std::max(region.speed, fastest_here), 2));
      };
      if (kind.search->any_overlapping(box->widened(travel_time * std::max(kind.speed, fastest)),
                                       reaches))
        return true;
    }
    return false;
  }

private:
  /// Its wave stays where x · heading ≥ rear.
  struct DirectedRegion : SizeRegion {
    Point heading;
    double rear;
  };
  struct Kind {
    std::vector<DirectedRegion> regions;
    std::unique_ptr<BoxTree> search;
    double crossing_time = HUGE_VAL, speed = 0;
  };

  std::pair<double, double> speeds_in(const Cell &cell) const {
    const Material middle = medium.at(cell, geometry.centre(cell));
    double slowest = middle.least_speed(), fastest = middle.speed;
    if (medium.varies_in(cell)) {
      std::array<Point, 8> corners;
      geometry.map(cell, std::array{1e-7, 1 - 1e-7}, corners.data());
      for (int corner = 0; corner < 1 << geometry.dimension(); ++corner) {
        const Material material = medium.at(cell, corners[corner]);
        slowest = std::min(slowest, material.least_speed());
        fastest = std::max(fastest, material.speed);
      }
    }
    return {slowest, fastest};
  }

  const Geometry &geometry;
  const Medium &medium;
  double travel_time;
  std::map<std::pair<int, int>, Kind> kinds;
};

/// Local steps cannot reach an absorbing face. Where a slow layer meets one, the balance of levels
/// carries its fine cells into the fast rock beside it, and those would halve the whole run's step.
class AbsorbingRim {
public:
  AbsorbingRim(const BaseMesh &base, const Medium &medium) : geometry(base.geometry()) {
    // This level finds a stratum that fills a tenth of a tree's side.
    constexpr int sampled_level = 4;
    const int level = std::min(base.level(), sampled_level);
    std::vector<Box> boxes;
    const std::function<void(const Cell &, int)> visit = [&](const Cell &cell, int face) {
      if (medium.boundary(cell, face) != BoundaryKind::absorbing)
        return;
      if (cell.level < level) {
        for (int child = 0; child < 1 << base.dimension(); ++child)
          visit(cell.child(child), face);
        return;
      }
      Point low{0, 0, 0}, high{1, 1, 1};
      low[face / 2] = high[face / 2] = face % 2;
      boxes.push_back(Box::around(std::array{geometry.map(cell, low), geometry.map(cell, high)}));
      fastest = std::max(fastest, medium.at(cell, geometry.centre(cell)).least_speed());
    };
    for (int tree = 0; tree < geometry.n_trees(); ++tree)
      for (int face = 0; face < 2 * base.dimension(); ++face)
        visit({tree}, face);
    faces = std::make_unique<BoxTree>(boxes);
  }

  /// A cell that is half as slow as the rock gives that no finer cells than it needs itself.
  double eased_speed(const Cell &cell) const {
    // The cells that local steps touch, and those that the balance refines, lie within so many.
    constexpr double n_layers = 5;
    const Box near = geometry.bounding_box(cell).widened(n_layers * geometry.shortest_edge(cell));
    return faces->any_overlapping(near, [](int) { return true; }) ? fastest / 2 : 0;
  }

private:
  const Geometry &geometry;
  std::unique_ptr<BoxTree> faces;
  double fastest = 0;
};

class SizeFieldRule {
public:
  SizeFieldRule(const BaseMesh &base, const Medium &medium, const AdaptationSettings &settings,
                const SizeField &size_field, double time, double travel_time)
      : geometry(base.geometry()), reach(geometry, medium, size_field.regions, travel_time),
        at_sources(geometry, medium, size_field.source_regions, 0),
        source_regions(boxes_of(size_field.source_regions)),
        has_source_regions(!size_field.source_regions.empty()),
        least(level_rule(base, medium, settings, time)),
        deepest(base.level() + settings.mesh_change.maximum_level) {
    if (size_field.eases_at_absorbing_faces && medium.has(BoundaryKind::absorbing))
      parallel::together([&] { rim.emplace(base, medium); });
  }

  bool operator()(const Cell &cell) const {
    if (least(cell))
      return true;
    if (cell.level >= deepest)
      return false;
    if (has_source_regions && !source_regions.overlapping(geometry.bounding_box(cell)).empty())
      return at_sources.splits(cell);
    return reach.splits(cell, rim ? rim->eased_speed(cell) : 0);
  }

private:
  static std::vector<Box> boxes_of(const std::vector<SizeRegion> &regions) {
    std::vector<Box> boxes(regions.size());
    std::ranges::transform(regions, boxes.begin(), &SizeRegion::box);
    return boxes;
  }

  const Geometry &geometry;
  RegionSearch reach, at_sources;
  BoxTree source_regions;
  bool has_source_regions;
  std::optional<AbsorbingRim> rim;
  SplitRule least;
  int deepest;
};

} // namespace

SplitRule size_field_rule(const BaseMesh &base, const Medium &medium,
                          const AdaptationSettings &settings, const SizeField &size_field,
                          double time, double travel_time) {
  const auto rule =
      std::make_shared<SizeFieldRule>(base, medium, settings, size_field, time, travel_time);
  return [rule](const Cell &cell) { return (*rule)(cell); };
}

} // namespace leapwave
