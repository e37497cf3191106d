#include <leapwave/base/box_tree.h>
#include <leapwave/mesh/location.h>
#include <leapwave/mesh/mesh.h>

#include <limits>

namespace leapwave {
namespace {

/// A point may lie this share of a tree outside it, as a polynomial only nears a curved boundary.
constexpr double affine_slack = 1e-9, curved_slack = 1e-3;

/// A flat face that spans 25° of a circle lies this share of its size inside it.
constexpr double facet_depth = 0.05;

/// Visits each point with the nearest place in each tree whose box is within `reach` of it, and
/// with how far it lies outside that tree's unit cube.
void for_each_candidate(const Geometry &geometry, const std::vector<Point> &points,
                        const std::function<double(const Cell &, const Box &)> &reach,
                        const std::function<void(int, const Location &, double)> &visit) {
  if (points.empty())
    return;
  std::vector<Box> boxes;
  boxes.reserve(points.size());
  for (const Point &point : points)
    boxes.push_back({point, point});
  const BoxTree search(boxes);
  for (int tree = 0; tree < geometry.n_trees(); ++tree) {
    const Cell root{tree};
    const Box box = geometry.bounding_box(root);
    for (const int i : search.overlapping(box.widened(reach(root, box))))
      if (const std::optional<Point> reference = geometry.pull_back(root, points[i])) {
        Point inside = *reference;
        for (double &coordinate : inside)
          coordinate = std::clamp(coordinate, 0., 1.);
        visit(i, {tree, inside}, distance(inside, *reference));
      }
  }
}

} // namespace

std::optional<std::size_t> Location::find_cell(const MeshPlan &mesh) const {
  Cell speck{tree, Cell::bits, {}};
  for (int d = 0; d < mesh.dimension(); ++d)
    speck.corner[d] = std::min(static_cast<std::uint32_t>(reference[d] * Cell::tree_length),
                               Cell::tree_length - 1);
  const auto found = std::ranges::partition_point(
      mesh.cells(), [&](const Cell &cell) { return cell.ends_before(speck); });
  if (found == mesh.cells().end() || !found->contains(speck))
    return std::nullopt;
  return found - mesh.cells().begin();
}

Point Location::within(const Cell &cell) const {
  Point point{};
  for (int d = 0; d < 3; ++d)
    point[d] = (reference[d] - cell.origin(d)) / cell.size();
  return point;
}

std::vector<std::optional<Location>> locate(const Geometry &geometry,
                                            const std::vector<Point> &points) {
  const auto slack = [&](const Cell &root) {
    return geometry.is_affine(root) ? affine_slack : curved_slack;
  };
  std::vector<std::optional<Location>> locations(points.size());
  std::vector<double> misses(points.size(), HUGE_VAL);
  for_each_candidate(
      geometry, points,
      [&](const Cell &root, const Box &box) { return slack(root) * box.diameter(); },
      [&](int i, const Location &place, double miss) {
        if (miss < std::min(slack({place.tree}), misses[i])) {
          misses[i] = miss;
          locations[i] = place;
        }
      });
  return locations;
}

double rounding_distance(const Geometry &geometry, const Point &point) {
  // Rounding is six digits of the mesh's size or single precision of map coordinates, up to 1%.
  const double size = geometry.bounding_box().diameter();
  return std::clamp(std::numeric_limits<float>::epsilon() * length(point), 1e-5 * size,
                    1e-2 * size);
}

std::vector<std::optional<Location>> locate_nearby(const Geometry &geometry,
                                                   const std::vector<Point> &points) {
  std::vector<std::optional<Location>> locations = locate(geometry, points);
  if (std::ranges::count(locations, false, &std::optional<Location>::has_value) == 0)
    return locations;
  const auto reach = [&](const Cell &root, const Box &box) {
    return std::max(rounding_distance(geometry, box.upper),
                    geometry.is_rectangular(root) ? 0 : facet_depth * geometry.diameter(root));
  };
  std::vector<double> gaps(points.size());
  std::ranges::transform(locations, gaps.begin(),
                         [](const auto &found) { return found ? 0 : HUGE_VAL; });
  for_each_candidate(geometry, points, reach, [&](int i, const Location &place, double) {
    const Cell root{place.tree};
    if (const double gap = distance(geometry.map(root, place.reference), points[i]);
        gap < std::min(gaps[i], reach(root, geometry.bounding_box(root)))) {
      gaps[i] = gap;
      locations[i] = place;
    }
  });
  return locations;
}

std::vector<std::vector<Location>> locate_in_all_trees(const Geometry &geometry,
                                                       const std::vector<Point> &points) {
  // Newton's method gets this close in a curved tree.
  constexpr double slack = 1e-7;
  std::vector<std::vector<Location>> places(points.size());
  for_each_candidate(
      geometry, points, [&](const Cell &, const Box &box) { return slack * box.diameter(); },
      [&](int i, const Location &place, double miss) {
        if (miss < slack)
          places[i].push_back(place);
      });
  return places;
}

} // namespace leapwave
