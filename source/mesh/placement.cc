#include <leapwave/mesh/placement.h>

#include <leapwave/base/format.h>
#include <leapwave/mesh/mesh.h>

namespace leapwave {
namespace {

template <typename Item>
std::vector<Location> locate_inside(const Geometry &geometry, const Medium &medium,
                                    const KeyOrigins &keys, const std::vector<Item> &items,
                                    const std::function<std::string(std::size_t)> &key_of) {
  const Box &box = medium.layer() != nullptr ? medium.layer()->inner : geometry.bounding_box();
  std::vector<Point> points;
  points.reserve(items.size());
  for (const Item &item : items)
    points.push_back(item.position);
  std::vector<Location> locations;
  for (const std::optional<Location> &location : locate_nearby(geometry, points)) {
    const std::size_t i = locations.size();
    if (!location ||
        (medium.is_in_layer({location->tree}) &&
         std::sqrt(box.squared_distance(points[i])) > rounding_distance(geometry, points[i]))) {
      std::string name = concat("number ", i + 1);
      if constexpr (std::is_same_v<Item, Receiver>)
        name = concat('"', items[i].name, '"');
      const int dimension = geometry.dimension();
      keys.refuse(key_of(i),
                  concat(name, " at ", to_text(points[i], dimension),
                         " lies outside the mesh, which reaches from ",
                         to_text(box.lower, dimension), " to ", to_text(box.upper, dimension),
                         ". Move it inside, or remove it."));
    }
    locations.push_back(*location);
  }
  return locations;
}

/// In fewer dimensions the other edges are orthonormal, so this is proportional to the plane angle.
double solid_angle(std::array<Point, 3> edges) {
  for (Point &edge : edges)
    edge = moved({}, 1 / length(edge), edge);
  const auto &[a, b, c] = edges;
  return 2 * std::atan2(std::abs(dot(a, cross(b, c))), 1 + dot(a, b) + dot(b, c) + dot(c, a));
}

/// The cells round a point fill the orthants of each tree that it touches.
void find_material(const Geometry &geometry, const Medium &medium, PlacedSource &source) {
  // This share of a tree exceeds rounding, and lies well inside any affordable cell.
  constexpr double offset = 2e-7;
  Material sum{0, 0};
  double whole_angle = 0;
  std::vector<Material> sides;
  for (const auto &[tree, reference] : source.places)
    for (int orthant = 0; orthant < 1 << geometry.dimension(); ++orthant) {
      Point inside = reference;
      std::array<Point, 3> edges = geometry.jacobian({tree}, reference).columns;
      for (int d = 0; d < geometry.dimension(); ++d) {
        const double sign = (orthant >> d & 1) != 0 ? 1 : -1;
        inside[d] += sign * offset;
        edges[d] = moved({}, sign, edges[d]);
      }
      if (std::ranges::min(inside) < 0 || std::ranges::max(inside) > 1)
        continue;
      const double angle = solid_angle(edges);
      const Material material = medium.at({tree}, geometry.map({tree}, inside));
      sum = {sum.speed + angle * material.speed, sum.weight + angle * material.weight,
             sum.shear_speed + angle * material.shear_speed};
      whole_angle += angle;
      sides.push_back(material);
    }
  source.material = {sum.speed / whole_angle, sum.weight / whole_angle,
                     sum.shear_speed / whole_angle};
  for (const Wave wave : medium.waves())
    for (const Material &one : sides)
      for (const Material &other : sides)
        source.contrast = std::max(source.contrast, one.modulus(wave) / other.modulus(wave));
}

} // namespace

void PlacedSource::for_each_orthant(
    const MeshPlan &mesh, const std::function<void(std::size_t, const Point &)> &visit) const {
  // At this share of a tree, a source given with nine digits still lies on its face.
  constexpr double offset = 2e-9;
  for (const Location &place : places)
    for (int orthant = 0; orthant < 1 << mesh.dimension(); ++orthant) {
      Location inside = place;
      for (int d = 0; d < mesh.dimension(); ++d)
        inside.reference[d] += (orthant >> d & 1) != 0 ? offset : -offset;
      if (std::ranges::min(inside.reference) < 0 || std::ranges::max(inside.reference) > 1)
        continue;
      if (const auto cell = inside.find_cell(mesh))
        visit(*cell, place.within(mesh.cells()[*cell]));
    }
}

Sources place_sources(const Geometry &geometry, const Medium &medium, const Shot &shot,
                      const KeyOrigins &keys) {
  const std::vector<Location> locations = locate_inside(
      geometry, medium, keys, shot.sources, [](std::size_t) { return "Sources/Positions"; });
  std::vector<Point> positions;
  for (const Location &location : locations)
    positions.push_back(geometry.map({location.tree}, location.reference));
  std::vector<std::vector<Location>> places = locate_in_all_trees(geometry, positions);

  Sources sources{{}, shot.source_width};
  for (std::size_t i = 0; i < locations.size(); ++i) {
    if (places[i].empty())
      places[i] = {locations[i]};
    sources.points.push_back({shot.sources[i], locations[i], {}, places[i]});
    find_material(geometry, medium, sources.points.back());
    sources.points.back().position = positions[i];
  }
  return sources;
}

std::vector<Location> place_receivers(const Geometry &geometry, const Medium &medium,
                                      const Shot &shot, const KeyOrigins &keys) {
  return locate_inside(geometry, medium, keys, shot.receivers,
                       [&](std::size_t i) { return shot.receivers[i].key; });
}

} // namespace leapwave
