#include <leapwave/base/tensor_product.h>
#include <leapwave/mesh/matched_layer.h>

namespace leapwave {
namespace {

struct Speeds {
  double least = HUGE_VAL, greatest = 0;
};

std::array<Speeds, 6> speeds_beyond_sides(const Geometry &geometry, const Medium &medium) {
  constexpr double inset = 1e-6;
  std::vector<Point> points(power(3, geometry.dimension()));
  std::array<Speeds, 6> speeds;
  for (Cell root; root.tree < geometry.n_trees(); ++root.tree)
    if (medium.is_in_layer(root)) {
      geometry.map(root, std::array{inset, 0.5, 1 - inset}, points.data());
      for (const Point &point : points) {
        const Material material = medium.at(root, point);
        for (int side = 0; side < 2 * geometry.dimension(); ++side)
          if ((medium.sides_beyond(root) >> side & 1) != 0)
            speeds[side] = {std::min(speeds[side].least, material.least_speed()),
                            std::max(speeds[side].greatest, material.speed)};
      }
    }
  return speeds;
}

} // namespace

LayerWidths widths_for_long_waves(const Geometry &geometry, const Medium &medium, double frequency,
                                  double longest_crossing) {
  // A PML stays as it is if it has this share of the wanted width, or of the possible one.
  constexpr double enough_of_wanted = 0.6, enough_of_possible = 0.8;
  const std::array<Speeds, 6> speeds = speeds_beyond_sides(geometry, medium);
  LayerWidths widths{};
  for (int side = 0; side < 2 * geometry.dimension(); ++side) {
    const double own = medium.layer()->widths[side],
                 wanted = medium.law().pml_tuning().wavelengths_across * speeds[side].greatest /
                          frequency,
                 possible = longest_crossing * speeds[side].least;
    if (own > 0 && own < std::min(enough_of_wanted * wanted, enough_of_possible * possible))
      widths[side] = std::min(wanted, possible);
  }
  return widths;
}

PmlProfile::PmlProfile(const Geometry &geometry, const Medium &medium, int n_nodes_across,
                       double frequency)
    : shape(medium.layer()) {
  if (shape == nullptr)
    return;
  // The continuous PML returns 10^−decades of a wave that meets it head on, but the power cos θ of
  // that at an angle. So it is as strong as its nodes can resolve.
  const MaterialLaw::PmlTuning tuning = medium.law().pml_tuning();
  constexpr double fewest_decades = 4, most_decades = 20;
  const double decades =
      std::clamp(tuning.decades_a_node * n_nodes_across, fewest_decades, most_decades);
  // This share of the dominant ω keeps slow motion from growing, but lets lower frequencies return.
  constexpr double shift_share = 0.1;
  if (tuning.amplifies_guided_waves())
    found_guides = LayerGuides(geometry, medium);
  const std::array<Speeds, 6> speeds = speeds_beyond_sides(geometry, medium);
  double reflection = 0;
  for (int side = 0; side < 2 * geometry.dimension(); ++side)
    if (const double width = shape->widths[side]; width > 0) {
      peaks[side] = 1.5 * speeds[side].greatest / width * std::numbers::ln10 * decades;
      reflection = std::max(reflection, found_guides.greatest_reflection(side));
      if (frequency > 0)
        least_wavelengths = std::min(least_wavelengths, width * frequency / speeds[side].greatest);
    }
  // No wave that matters is longer than the mesh.
  if (frequency == 0)
    frequency = std::ranges::max(speeds, {}, &Speeds::greatest).greatest / shape->inner.diameter();
  alpha = shift_share * 2 * std::numbers::pi * frequency;
  least_share = tuning.shift_per_rate + tuning.shift_per_rate_in_guides * reflection;
}

Formula faded_in_layer(const Formula &values, const CoarseMesh &mesh) {
  if (!mesh.layer || values.is_zero())
    return values;
  if (values.n_components() > 1) {
    std::vector<Formula> components(values.n_components());
    for (int c = 0; c < values.n_components(); ++c)
      components[c] = faded_in_layer(values.component(c), mesh);
    return Formula::of_components(std::move(components));
  }
  const auto faded = [values, shape = *mesh.layer](const Point &point, double time) {
    // The wall's nodes lie on it but for rounding.
    constexpr double at_the_wall = 1 - 1e-9;
    double share = 1;
    for (int side = 0; side < std::ssize(shape.widths); ++side)
      if (const double depth = shape.depth(point, side); depth > 0)
        share *= depth < at_the_wall ? std::pow(1 - depth * depth, 2) : 0;
    return share > 0 ? share * values(point, time) : 0;
  };
  return {faded, values.depends_on_time(), mesh.dimension, values.origin()};
}

} // namespace leapwave
