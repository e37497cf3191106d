#include <leapwave/mesh/layer_guides.h>

#include <leapwave/base/tensor_product.h>
#include <leapwave/mesh/location.h>

namespace leapwave {
namespace {

/// An axis has so many samples in 2D and in 3D. A stratum that falls between them is still found
/// by the material of its own cells, in around().
constexpr std::array samples_an_axis{512, 80};

} // namespace

LayerGuides::LayerGuides(const Geometry &geometry, const Medium &medium)
    : geometry(&geometry), shape(medium.layer()), dimension(geometry.dimension()),
      last(samples_an_axis.at(dimension - 2) + 1) {
  for (int side = 0; side < 2 * dimension; ++side) {
    if (shape->widths[side] == 0)
      continue;
    std::vector<Point> points(power(last + 1, dimension - 1));
    for (int i = 0; Point & point : points) {
      const Place place{i % (last + 1), i / (last + 1)};
      point[side / 2] = coordinate(side / 2, side % 2 * last);
      for (int direction = 0; direction < dimension - 1; ++direction)
        point[axis(side, direction)] = coordinate(axis(side, direction), place[direction]);
      ++i;
    }
    for (auto point = points.begin(); const auto &location : locate(geometry, points)) {
      samples[side].push_back(
          location ? std::optional(logarithms_of(medium.at({location->tree}, *point)))
                   : std::nullopt);
      ++point;
    }
    greatest_reflections[side] = find_greatest_reflection(side);
  }
}

LayerGuides::Logarithms LayerGuides::logarithms_of(const Material &material) {
  return {std::log(material.least_speed()), std::log(material.weight * material.least_speed()),
          std::log(material.weight * material.speed)};
}

double LayerGuides::spacing(int axis) const {
  return (shape->inner.upper[axis] - shape->inner.lower[axis]) / (last - 2);
}

double LayerGuides::coordinate(int axis, int index) const {
  const Box &box = shape->inner;
  if (index == 0 || index == last) {
    const double width = shape->widths[2 * axis + index / last];
    const double beyond = width > 0 ? width / 2 : (box.upper[axis] - box.lower[axis]) / 2;
    return index == 0 ? box.lower[axis] - beyond : box.upper[axis] + beyond;
  }
  // The outermost samples lie just inside, and so see a thin stratum at the surface.
  constexpr double inset = 1e-6;
  return std::lerp(box.lower[axis], box.upper[axis],
                   std::clamp((index - 1.) / (last - 2), inset, 1 - inset));
}

const std::optional<LayerGuides::Logarithms> &LayerGuides::sample(int side, Place place) const {
  return samples[side][place[0] + (last + 1) * place[1]];
}

/// A line that leaves a gentle hill meets no reflector. The wall must lie within 45° of the normal
/// to the line, so that the places diagonally behind it are outside too.
bool LayerGuides::is_steep_wall(int side, Place place, int direction, int sense) const {
  if (dimension == 2)
    return true;
  const double ratio = spacing(axis(side, direction)) / spacing(axis(side, 1 - direction));
  const auto steps = [&](double n) { return static_cast<int>(std::clamp<double>(n, 1, last)); };
  return std::ranges::none_of(std::array{-1, 1}, [&](int aside) {
    Place behind = place;
    behind[direction] = std::clamp(place[direction] + sense * steps(1 / ratio), 0, last);
    behind[1 - direction] = std::clamp(place[1 - direction] + aside * steps(ratio), 0, last);
    return sample(side, behind).has_value();
  });
}

/// Two ends move apart from the start and the sample after it. The weaker reflector gives way.
LayerGuides::Guide LayerGuides::along_line(int side, Place start, int direction,
                                           const Logarithms &own, double least_thickness) const {
  std::array ends{start, start};
  ++ends[1][direction];
  const auto contrast_at = [&](int end) {
    const std::optional<Logarithms> &other = sample(side, ends[end]);
    if (!other)
      return is_steep_wall(side, ends[end], direction, 2 * end - 1) ? HUGE_VAL : 0;
    double contrast = 0;
    for (std::size_t i = 0; i < own.size(); ++i)
      contrast = std::max(contrast, std::abs((*other)[i] - own[i]));
    return contrast;
  };
  Guide guide;
  std::array contrasts{contrast_at(0), contrast_at(1)};
  for (double greatest = 0;;) {
    const int weaker = contrasts[1] < contrasts[0] ? 1 : 0;
    if (contrasts[weaker] > greatest) {
      greatest = contrasts[weaker];
      guide.reflection = std::tanh(greatest / 2);
      // Each reflector may begin up to one spacing before its sample.
      const double thickness =
          std::max(least_thickness,
                   (ends[1][direction] - ends[0][direction] - 2) * spacing(axis(side, direction)));
      guide.per_thickness =
          std::max(guide.per_thickness, guide.reflection * guide.reflection / thickness);
    }
    if (!sample(side, ends[weaker]) || ends[weaker][direction] == weaker * last)
      return guide;
    ends[weaker][direction] += 2 * weaker - 1;
    contrasts[weaker] = contrast_at(weaker);
  }
}

double LayerGuides::find_greatest_reflection(int side) const {
  double greatest = 0;
  for (int i = 0; const std::optional<Logarithms> &own : samples[side]) {
    const Place place{i % (last + 1), i / (last + 1)};
    ++i;
    for (int direction = 0; own && direction < dimension - 1; ++direction)
      // Within one material, a single start finds the same as all others.
      if (Place before = place;
          place[direction] < last && before[direction]-- > 0 && sample(side, before) != own)
        greatest = std::max(greatest, along_line(side, place, direction, *own, 1).reflection);
  }
  return greatest;
}

LayerGuides::Guide LayerGuides::around(const Cell &cell, const Material &material, int side) const {
  Guide guide;
  if (samples[side].empty())
    return guide;
  const Point centre = geometry->centre(cell);
  Place before{};
  for (int direction = 0; direction < dimension - 1; ++direction) {
    const int d = axis(side, direction);
    before[direction] = static_cast<int>(
        std::clamp<double>(1 + (centre[d] - shape->inner.lower[d]) / spacing(d), 0, last - 1));
  }
  const Logarithms own = logarithms_of(material);
  const double edge = geometry->shortest_edge(cell);
  for (int direction = 0; direction < dimension - 1; ++direction) {
    Guide found = along_line(side, before, direction, own, edge);
    if (dimension == 3) {
      // The cell lies between two lines, and one of those may run beyond an interface beside it.
      Place beside = before;
      ++beside[1 - direction];
      found = std::ranges::min(found, along_line(side, beside, direction, own, edge), {},
                               &Guide::reflection);
    }
    guide = {std::max(guide.reflection, found.reflection),
             std::max(guide.per_thickness, found.per_thickness)};
  }
  return guide;
}

} // namespace leapwave
