#include <leapwave/adaptation/corners.h>

#include <map>
#include <numbers>

namespace leapwave {
namespace {

/// Weaker corners, such as those of a polygon that stands for a circle, are left to the indicators.
constexpr double weakest_exponent = 0.8;
/// On the wave's own cells, a corner adds about this times k to the −2 · exponent to the relative
/// error. That is 2.5 times what a pulse from ten widths away gives at an L-shape's corner.
constexpr double error_of_a_corner = 0.1;
/// Of the Tolerance. It is not summed over time, so it competes with the other elliptic terms
/// alone.
constexpr double corner_share = 0.25;
/// About so many cells take the shortest steps round each finest cell at a corner.
constexpr double cells_round_a_corner = 16;
/// On a guess, corners get at most this many times the work of the other cells' steps.
constexpr double most_work = 4;

/// Where two faces of a tree meet.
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

std::vector<Beacon> corner_beacons(const BaseMesh &base, const Medium &medium,
                                   const Parameters &parameters, double crossing_time,
                                   double n_cells) {
  if (!std::isfinite(crossing_time) || parameters.local_steps.form == Form::off)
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

  std::vector<Beacon> beacons;
  for (const Corner &corner : corners) {
    const double excess = error_of_a_corner * std::pow(parameters.degree, -2 * corner.exponent) /
                          (corner_share * parameters.mesh_change.tolerance);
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
      beacons.push_back({Box{place, place}.widened(rounding * time * speed), time, speed, true});
    }
  }
  return beacons;
}

} // namespace leapwave
