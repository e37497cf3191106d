#include <leapwave/adaptation/source_demands.h>
#include <leapwave/adaptation/survey.h>
#include <leapwave/estimation/left_out.h>

#include <numbers>

namespace leapwave {
namespace {

/// A wave's energy lies at so much higher frequencies than its amplitude does.
constexpr double band = 1.5;
/// The source's cell and those around it must lie well inside the ball that is left out: so many
/// span its radius.
constexpr double cells_in_a_radius = 5;
/// A Gaussian source is felt within so many widths.
constexpr double reach_in_widths = 3;

/// The largest ωh/c at which a wave keeps within the error, in shape and over so many radians.
double allowed_phase(int degree, double error, double radians) {
  const double unit = relative_interpolation_error(degree, 1);
  return std::min({1. * degree, std::pow(error / unit, 1. / degree),
                   std::pow(error * (2 * degree + 2) / (unit * radians), 1. / (degree + 1))});
}

} // namespace

Demands source_demands(const Geometry &geometry, const Sources &sources,
                       const Parameters &parameters, double begin, double end, double error) {
  const double diagonal = std::sqrt(geometry.dimension()), width = sources.width;
  Demands demands;
  for (const PlacedSource &source : sources.points) {
    if (source.active_from > end || source.active_until < begin)
      continue;
    const Box point{source.position, source.position};
    // The slowest wave is the shortest, and the fastest goes furthest.
    const double speed = source.material.least_speed();
    const double radius = radius_left_out(geometry, source);
    const double omega =
        band * 2 * std::numbers::pi * source.dominant_frequency + 1e-9 * speed / radius;
    const double phase = allowed_phase(parameters.degree, error,
                                       omega * (parameters.time.end - parameters.time.start));
    const double for_wave = diagonal * phase / omega;
    demands.beacons.push_back({point.widened(radius), for_wave, source.material.speed});
    if (width > 0) {
      demands.beacons.push_back({point.widened(reach_in_widths * width),
                                 diagonal * phase * width / (2 * speed), speed, true});
      continue;
    }
    const double at_source =
        std::min(for_wave / 2, diagonal * radius / (cells_in_a_radius * speed));
    demands.anchors.push_back({point.widened(radius / 4), at_source, speed, true});
    demands.beacons.push_back({point.widened(radius), 2 * at_source, speed, true});
  }
  return demands;
}

Demands boundary_demands(const Geometry &geometry, const Medium &medium,
                         const Parameters &parameters, double begin, double end, double error,
                         double omega) {
  Demands demands;
  if (!parameters.boundary.drives_the_wave() || omega == 0)
    return demands;
  const int dimension = geometry.dimension(), n = 5;
  const double phase = allowed_phase(parameters.degree, error,
                                     omega * (parameters.time.end - parameters.time.start));
  std::vector<Point> points(power(n, dimension));
  for (int tree = 0; tree < geometry.n_trees(); ++tree)
    for (int face = 0; face < 2 * dimension; ++face) {
      const std::optional<BoundaryKind> kind = medium.boundary({tree}, face);
      if (!kind || kind == BoundaryKind::absorbing)
        continue;
      const Formula &values = kind == BoundaryKind::dirichlet ? parameters.boundary.dirichlet_value
                                                              : parameters.boundary.neumann_value;
      geometry.map({tree}, lobatto(n).points, points.data());
      const std::vector<int> on_face = points_on_face(dimension, n, face);
      Box box{points[on_face[0]], points[on_face[0]]};
      bool is_driven = false;
      for (const int point : on_face) {
        box.include(points[point]);
        for (const double s : lobatto(n).points)
          for (int c = 0; c < values.n_components(); ++c)
            is_driven =
                is_driven || values.component(c)(points[point], std::lerp(begin, end, s)) != 0;
      }
      if (is_driven)
        demands.beacons.push_back({box, std::sqrt(dimension) * phase / (band * omega),
                                   medium.at({tree}, geometry.centre({tree})).speed});
    }
  return demands;
}

} // namespace leapwave
