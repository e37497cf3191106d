#include <leapwave/base/box_tree.h>
#include <leapwave/mesh/location.h>
#include <leapwave/mesh/mesh.h>

#include <algorithm>

namespace leapwave {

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
  std::vector<std::optional<Location>> locations(points.size());
  if (points.empty())
    return locations;

  // A point on a curved boundary may lie just outside the polynomial that stands for it.
  const auto slack = [&](const Cell &root) { return geometry.is_affine(root) ? 1e-9 : 1e-3; };
  std::vector<Box> boxes;
  boxes.reserve(points.size());
  for (const Point &point : points)
    boxes.push_back({point, point});
  const BoxTree search(boxes);
  std::vector<double> misses(points.size(), HUGE_VAL);
  for (int tree = 0; tree < geometry.n_trees(); ++tree) {
    const Cell root{tree};
    const Box box = geometry.bounding_box(root);
    for (const int i : search.overlapping(box.widened(slack(root) * box.diameter()))) {
      const std::optional<Point> reference = geometry.pull_back(root, points[i]);
      if (!reference)
        continue;
      Point inside = *reference;
      for (double &coordinate : inside)
        coordinate = std::clamp(coordinate, 0., 1.);
      if (const double miss = distance(inside, *reference);
          miss < std::min(slack(root), misses[i])) {
        misses[i] = miss;
        locations[i] = Location{tree, inside};
      }
    }
  }
  return locations;
}

} // namespace leapwave
