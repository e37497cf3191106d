#include <leapwave/adaptation/grading.h>

#include <leapwave/base/box_tree.h>
#include <leapwave/base/tensor_product.h>
#include <leapwave/input/limits.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace leapwave {
namespace {

/// A point source's field is singular, so at a receiver close by it varies like a wave whose length
/// is this share of their distance.
constexpr double near_field_wavelength = 0.6;
/// A receiver on the source itself would ask for cells without end.
constexpr double least_share_of_wavelength = 1. / 64;

/// The point sources that have a receiver nearer than about a wavelength.
class NearFields {
public:
  explicit NearFields(const Parameters &parameters) {
    // Beyond that, looking for the nearest receivers would take longer than it could save.
    constexpr double most_pairs = 1e8;
    if (parameters.source_width > 0 || parameters.receivers.empty() ||
        static_cast<double>(parameters.sources.size()) *
                static_cast<double>(parameters.receivers.size()) >
            most_pairs)
      return;
    for (const PointSource &source : parameters.sources) {
      double nearest = HUGE_VAL;
      for (const Receiver &receiver : parameters.receivers)
        nearest = std::min(nearest, distance(source.position, receiver.position));
      places.push_back({source.position, source.position});
      offsets.push_back(nearest);
    }
    search = std::make_shared<BoxTree>(places);
  }

  /// For the cell with a source and those beside it; else infinite.
  double wavelength(const Geometry &geometry, const Cell &cell) const {
    double least = HUGE_VAL;
    if (search)
      for (const int source :
           search->overlapping(geometry.bounding_box(cell).widened(mean_edge(geometry, cell) / 2)))
        least = std::min(least, near_field_wavelength * offsets[source]);
    return least;
  }

private:
  std::vector<Box> places;
  std::vector<double> offsets;
  std::shared_ptr<const BoxTree> search;
};

/// A jump in the mass alone costs little accuracy once it is averaged.
bool modulus_jumps(const Geometry &geometry, const Medium &medium, const Cell &cell) {
  if (!medium.may_jump_in(cell) || medium.grid_lines(cell) != nullptr)
    return false;
  // Of the second difference over the value. A smooth medium that the mesh resolves stays below.
  constexpr double least_jump = 0.02, inset = 1e-6;
  const int n_points = power(3, geometry.dimension());
  std::array<Point, 27> points;
  std::array<double, 27> moduli{};
  geometry.map(cell, std::array{inset, 0.5, 1 - inset}, points.data());
  for (int i = 0; i < n_points; ++i) {
    const Material material = medium.at(cell, points[i]);
    // A jump in either of a solid's moduli shows in their product.
    moduli[i] = medium.is_solid()
                    ? std::sqrt(material.modulus()) * std::sqrt(material.shear_modulus())
                    : material.modulus();
  }
  for (int stride = 1; stride < n_points; stride *= 3)
    for (int i = 0; i < n_points; ++i)
      if (i / stride % 3 == 1 && std::abs(moduli[i - stride] - 2 * moduli[i] + moduli[i + stride]) >
                                     least_jump * moduli[i])
        return true;
  return false;
}

} // namespace

double highest_source_frequency(const Parameters &parameters) {
  double frequency = 0;
  for (const PointSource &source : parameters.sources)
    frequency = std::max(frequency, source.highest_frequency);
  return frequency;
}

double mean_edge(const Geometry &geometry, const Cell &cell) {
  return geometry.diameter(cell) / std::sqrt(geometry.dimension());
}

double deciding_speed(int dimension, const std::function<double(const Point &)> &speed_at) {
  constexpr std::array places{0.125, 0.375, 0.625, 0.875};
  std::array<double, 8> slowness{};
  for (int i = 0; i < power(4, dimension); ++i)
    slowness[(i >> 1 & 1) | (i >> 2 & 2) | (i >> 3 & 4)] +=
        1 / speed_at({places[i & 3], places[i >> 2 & 3], places[i >> 4]});
  return (1 << dimension) / std::ranges::max(slowness);
}

SplitRule wavelength_rule(const BaseMesh &base, const Medium &medium,
                          const Parameters &parameters) {
  const int deepest = std::min(base.level() + parameters.mesh_change.maximum_level,
                               limits::deepest_level(base.dimension()));
  return [&geometry = base.geometry(), &medium, deepest, near = NearFields(parameters),
          frequency = highest_source_frequency(parameters),
          finer_at_jumps = std::ldexp(1., parameters.mesh_change.levels_at_jumps),
          cells_per_wavelength =
              parameters.mesh_change.points_per_wavelength / parameters.degree](const Cell &cell) {
    if (cell.level >= deepest)
      return false;
    const auto speed_at = [&](const Point &unit) {
      return medium.at(cell, geometry.map(cell, unit)).least_speed();
    };
    const double far = (medium.varies_in(cell) ? deciding_speed(geometry.dimension(), speed_at)
                                               : speed_at({0.5, 0.5, 0.5})) /
                       frequency;
    const double wavelength =
        std::clamp(near.wavelength(geometry, cell), least_share_of_wavelength * far, far);
    const double wanted = cells_per_wavelength * mean_edge(geometry, cell);
    return wanted > wavelength ||
           (finer_at_jumps * wanted > far && modulus_jumps(geometry, medium, cell));
  };
}

} // namespace leapwave
