#include <leapwave/adaptation/error_indicators.h>
#include <leapwave/adaptation/source_size_field.h>
#include <leapwave/estimation/estimator.h>

namespace leapwave {
namespace {

/// A wave's energy lies at so much higher frequencies than its amplitude does.
constexpr double band = 1.5;
/// So many cells span the excluded radius, which must hold the source's cell and its neighbours.
constexpr double cells_in_a_radius = 5;
/// A Gaussian source is felt within so many widths.
constexpr double reach_in_widths = 3;

/// Returns the largest ωh/c that keeps a wave within the error, in shape and over so many radians.
double allowed_phase(int degree, double error, double radians) {
  const double unit = relative_interpolation_error(degree, 1);
  return std::min({1. * degree, std::pow(error / unit, 1. / degree),
                   std::pow(error * (2 * degree + 2) / (unit * radians), 1. / (degree + 1))});
}

/// Weaker corners, such as those of a polygon that stands for a circle, are left to the indicators.
constexpr double weakest_exponent = 0.8;
/// On the wave's own cells, a corner adds about this times k to the −2 · exponent to the relative
/// error. That is 2.5 times what a pulse from ten widths away gives at an L-shape's corner.
constexpr double error_of_a_corner = 0.1;
/// Corners get this share of the Tolerance, as they compete only with other elliptic terms.
constexpr double corner_share = 0.25;
/// About so many cells take the shortest steps round each finest cell at a corner.
constexpr double cells_round_a_corner = 16;
/// On a guess, corners get at most this many times the work of the other cells' steps.
constexpr double most_work = 4;

/// Two faces of a tree meet in a ridge.
struct Ridge {
  int tree;
  std::array<int, 2> faces;

  /// `along` runs from 0 to 1 in 3D.
  Point at(double along) const {
    Point reference{};
    reference[3 - faces[0] / 2 - faces[1] / 2] = along;
    for (const int face : faces)
      reference[face / 2] = face % 2;
    return reference;
  }

  std::pair<int, int> vertices(const CoarseMesh &coarse) const {
    const auto vertex = [&](double along) {
      const Point p = at(along);
      return coarse
          .cell_vertices[(tree << coarse.dimension) + static_cast<int>(p[0] + 2 * p[1] + 4 * p[2])];
    };
    const int first = vertex(0), last = vertex(coarse.dimension - 2);
    return {std::min(first, last), std::max(first, last)};
  }

  double angle(const Geometry &geometry) const {
    const auto gradients = geometry.jacobian({tree}, at((geometry.dimension() - 2) / 2.)).inverse();
    const Point &a = gradients[faces[0] / 2], &b = gradients[faces[1] / 2];
    const double sign = faces[0] % 2 == faces[1] % 2 ? -1 : 1;
    return std::acos(std::clamp(sign * dot(a, b) / (length(a) * length(b)), -1., 1.));
  }
};

template <typename Visit>
void for_each_ridge(const Geometry &geometry, const Visit &visit) {
  for (int tree = 0; tree < geometry.n_trees(); ++tree)
    for (int second = 2; second < 2 * geometry.dimension(); ++second)
      for (int first = 0; first / 2 < second / 2; ++first)
        visit(Ridge{tree, {first, second}});
}

} // namespace

SizeField source_size_field(const Geometry &geometry, const Sources &sources,
                            const AdaptationSettings &settings, double begin, double end,
                            double error) {
  const double diagonal = std::sqrt(geometry.dimension()), width = sources.width;
  SizeField size_field;
  for (const PlacedSource &source : sources.points) {
    if (source.active_from > end || source.active_until < begin)
      continue;
    const Box point{source.position, source.position};
    // The slowest wave is the shortest, and the fastest goes furthest.
    const double speed = source.material.least_speed();
    const double radius = excluded_radius(geometry, source);
    const double omega =
        band * 2 * std::numbers::pi * source.dominant_frequency + 1e-9 * speed / radius;
    const double phase =
        allowed_phase(settings.degree, error, omega * (settings.time.end - settings.time.start));
    const double for_wave = diagonal * phase / omega;
    size_field.regions.push_back({point.widened(radius), for_wave, source.material.speed});
    if (width > 0) {
      size_field.regions.push_back({point.widened(reach_in_widths * width),
                                    diagonal * phase * width / (2 * speed), speed, true});
      continue;
    }
    const double at_source =
        std::min(for_wave / 2, diagonal * radius / (cells_in_a_radius * speed));
    size_field.source_regions.push_back({point.widened(radius / 4), at_source, speed, true});
    size_field.regions.push_back({point.widened(radius), 2 * at_source, speed, true});
  }
  return size_field;
}

SizeField boundary_size_field(const Geometry &geometry, const Medium &medium,
                              const AdaptationSettings &settings, double begin, double end,
                              double error, double omega) {
  SizeField size_field;
  if (!settings.boundary.drives_the_wave() || omega == 0)
    return size_field;
  const int dimension = geometry.dimension(), n = 5;
  const double phase =
      allowed_phase(settings.degree, error, omega * (settings.time.end - settings.time.start));
  std::vector<Point> points(power(n, dimension));
  for (int tree = 0; tree < geometry.n_trees(); ++tree)
    for (int face = 0; face < 2 * dimension; ++face) {
      const std::optional<BoundaryKind> kind = medium.boundary({tree}, face);
      if (!kind || kind == BoundaryKind::absorbing)
        continue;
      const Formula &values = kind == BoundaryKind::dirichlet ? settings.boundary.dirichlet_value
                                                              : settings.boundary.neumann_value;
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
        size_field.regions.push_back({box, std::sqrt(dimension) * phase / (band * omega),
                                      medium.at({tree}, geometry.centre({tree})).speed});
    }
  return size_field;
}

std::vector<Corner> singular_corners(const BaseMesh &base, const Medium &medium) {
  struct Wedge {
    Ridge ridge;
    double angle = 0;
    std::map<BoundaryKind, int> sides = {};
  };
  std::map<std::pair<int, int>, Wedge> wedges;
  for_each_ridge(base.geometry(), [&](const Ridge &ridge) {
    for (const int face : ridge.faces)
      if (const auto kind = medium.boundary({ridge.tree}, face))
        ++wedges.try_emplace(ridge.vertices(base.coarse()), Wedge{ridge})
              .first->second.sides[*kind];
  });
  for_each_ridge(base.geometry(), [&](const Ridge &ridge) {
    if (const auto found = wedges.find(ridge.vertices(base.coarse())); found != wedges.end())
      found->second.angle += ridge.angle(base.geometry());
  });

  std::vector<Corner> corners;
  for (const auto &[vertices, wedge] : wedges)
    if (const double exponent =
            std::numbers::pi / wedge.angle / static_cast<double>(wedge.sides.size());
        exponent < weakest_exponent && !wedge.sides.contains(BoundaryKind::absorbing))
      corners.push_back(
          {wedge.ridge.tree, wedge.ridge.at(0), wedge.ridge.at(base.dimension() - 2), exponent});
  return corners;
}

std::vector<SizeRegion> corner_regions(const BaseMesh &base, const Medium &medium,
                                       const AdaptationSettings &settings, double crossing_time,
                                       double n_cells) {
  if (!std::isfinite(crossing_time) || settings.local_steps.form == Form::off)
    return {};
  const Geometry &geometry = base.geometry();
  const std::vector<Corner> corners = singular_corners(base, medium);
  const auto speed_at = [&](const Corner &corner) {
    return medium.at({corner.tree}, geometry.centre({corner.tree})).least_speed();
  };
  const auto n_along = [&](const Corner &corner, double time) {
    const double edge =
        distance(geometry.map({corner.tree}, corner.from), geometry.map({corner.tree}, corner.to));
    return edge * std::sqrt(geometry.dimension()) / (time * speed_at(corner));
  };
  double n_touched = 0;
  for (const Corner &corner : corners)
    n_touched += std::max(1., n_along(corner, crossing_time));

  std::vector<SizeRegion> regions;
  for (const Corner &corner : corners) {
    const double excess = error_of_a_corner * std::pow(settings.degree, -2 * corner.exponent) /
                          (corner_share * settings.mesh_change.tolerance);
    // Each level doubles the substeps, and along an edge the cells too.
    const double affordable = std::pow(most_work * n_cells / (cells_round_a_corner * n_touched),
                                       1. / (geometry.dimension() - 1));
    const double fineness = std::min(std::pow(excess, 1 / corner.exponent), affordable);
    if (fineness <= 1)
      continue;
    const double time = crossing_time / fineness, speed = speed_at(corner);
    const int n_gaps = static_cast<int>(std::ceil(n_along(corner, time)));
    for (int i = 0; i <= n_gaps; ++i) {
      const Point place =
          geometry.map({corner.tree}, moved(corner.from, 1. * i / std::max(n_gaps, 1),
                                            moved(corner.to, -1, corner.from)));
      constexpr double rounding = 1e-3;
      regions.push_back({Box{place, place}.widened(rounding * time * speed), time, speed, true});
    }
  }
  return regions;
}

} // namespace leapwave
