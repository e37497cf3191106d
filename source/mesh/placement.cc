#include <leapwave/mesh/placement.h>

#include <leapwave/base/format.h>

#include <algorithm>

namespace leapwave {
namespace {

template <typename Item>
std::vector<Location> locate_inside(const Geometry &geometry, const Parameters &parameters,
                                    const std::vector<Item> &items, const std::string &key) {
  std::vector<Point> points;
  points.reserve(items.size());
  for (const Item &item : items)
    points.push_back(item.position);
  std::vector<Location> locations;
  for (const std::optional<Location> &location : locate(geometry, points)) {
    const std::size_t i = locations.size();
    if (!location) {
      std::string name = concat("number ", i + 1);
      if constexpr (std::is_same_v<Item, Receiver>)
        name = concat('"', items[i].name, '"');
      const Box &box = geometry.bounding_box();
      const int dimension = geometry.dimension();
      parameters.refuse(
          key, concat(name, " at ", to_text(points[i], dimension),
                      " lies outside the mesh, which reaches from ", to_text(box.lower, dimension),
                      " to ", to_text(box.upper, dimension), ". Move it inside, or remove it."));
    }
    locations.push_back(*location);
  }
  return locations;
}

/// On an interface, it is that of the cell that holds the source.
Material material_at(const Geometry &geometry, const Medium &medium, const Location &location) {
  Point inside = location.reference;
  for (double &coordinate : inside)
    coordinate = std::min(coordinate + 1e-9, 1 - 1e-9);
  return medium.at({location.tree}, geometry.map({location.tree}, inside));
}

} // namespace

Sources place_sources(const Geometry &geometry, const Medium &medium,
                      const Parameters &parameters) {
  Sources sources{{}, parameters.source_width};
  for (const Location &location :
       locate_inside(geometry, parameters, parameters.sources, "Sources/Positions"))
    sources.points.push_back({parameters.sources[sources.points.size()], location,
                              material_at(geometry, medium, location)});
  return sources;
}

std::vector<Location> place_receivers(const Geometry &geometry, const Parameters &parameters) {
  const bool has_file = !parameters.settings.at("Receivers/File").value.empty();
  return locate_inside(geometry, parameters, parameters.receivers,
                       has_file ? "Receivers/File" : "Receivers/Positions");
}

} // namespace leapwave
