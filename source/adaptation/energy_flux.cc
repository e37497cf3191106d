#include <leapwave/adaptation/energy_flux.h>
#include <leapwave/base/parallel.h>

#include <numeric>

namespace leapwave {
namespace {

/// This share of the energy must flow one way. A ring's curvature and wake take a few per cent.
constexpr double least_coherence = 0.9;
/// A wave that meets walls at less than 30° keeps moving forward.
constexpr double steepest_grazing = 0.5;
/// No mesh is refined for a smaller share of the energy.
constexpr double negligible_share = 1e-24;

} // namespace

bool has_uniform_medium(const Space &space) {
  double least = HUGE_VAL, most = 0, lightest = HUGE_VAL, heaviest = 0;
  for (const CellMedium &medium : space.media()) {
    least = std::min(least, medium.is_uniform ? medium.mean.least_speed() : 0);
    most = std::max(most, medium.mean.least_speed());
    lightest = std::min(lightest, medium.mean.weight);
    heaviest = std::max(heaviest, medium.mean.weight);
  }
  const double speeds = parallel::min(least) / parallel::max(most),
               weights = parallel::min(lightest) / parallel::max(heaviest);
  constexpr double rounding = 1e-6;
  return speeds * weights > 1 - rounding;
}

void EnergyFlux::add(const EnergyFlux &other) {
  for (int d = 0; d < 3; ++d)
    flux[d] += other.flux[d];
  energy += other.energy;
}

std::optional<Point> EnergyFlux::heading() const {
  const Point sum{flux[0], flux[1], flux[2]};
  return length(sum) > least_coherence * energy ? std::optional(moved({}, 1 / length(sum), sum))
                                                : std::nullopt;
}

std::vector<EnergyFlux> energy_fluxes(const Space &space, const Vector &u, const Vector &v,
                                      const std::vector<double> &energies) {
  const double whole = parallel::sum(std::reduce(energies.begin(), energies.end()));
  const int dimension = space.dimension(), n = space.degree() + 1;
  const double *derivative = shape_tables(space.degree()).derivative;
  std::vector<double> weights(space.nodes_per_cell(), 1);
  for (int d = 0, stride = 1; d < dimension; ++d, stride *= n)
    for (int node = 0; node < space.nodes_per_cell(); ++node)
      weights[node] *= lobatto(n).weights[node / stride % n];

  std::vector<EnergyFlux> flows(energies.size());
  CellValues of_u, of_v;
  for (std::size_t cell = 0; cell < flows.size(); ++cell) {
    if (energies[cell] <= negligible_share * whole)
      continue;
    space.read(u, cell, of_u.data());
    space.read(v, cell, of_v.data());
    const Jacobian jacobian = space.geometry().jacobian(space.mesh().cells()[cell], {.5, .5, .5});
    const std::array<Point, 3> inverse = jacobian.inverse();
    const Material &material = space.media()[cell].mean;
    Point flux{};
    for (int d = 0, stride = 1; d < dimension; ++d, stride *= n) {
      double sum = 0;
      for (int block = 0; block < space.nodes_per_cell(); block += n * stride)
        for (int q = 0; q < n; ++q)
          for (int first = block; first < block + stride; ++first) {
            double slope = 0;
            for (int i = 0; i < n; ++i)
              slope += derivative[q * n + i] * of_u[first + i * stride];
            sum += weights[first + q * stride] * of_v[first + q * stride] * slope;
          }
      flux = moved(flux, -sum, inverse[d]);
    }
    // Shares of the whole fit single precision in any units.
    const double factor =
        2 * material.weight * material.speed * std::abs(jacobian.determinant()) / whole;
    for (int d = 0; d < 3; ++d)
      flows[cell].flux[d] = static_cast<float>(factor * flux[d]);
    flows[cell].energy = static_cast<float>(energies[cell] / whole);
  }
  return flows;
}

ReflectingBoundary::ReflectingBoundary(const Geometry &geometry, const Medium &medium) {
  const int dimension = geometry.dimension(), n = 3;
  std::vector<Point> points(power(n, dimension));
  for (int tree = 0; tree < geometry.n_trees(); ++tree)
    for (int face = 0; face < 2 * dimension; ++face) {
      if (!medium.boundary({tree}, face))
        continue;
      geometry.map({tree}, lobatto(n).points, points.data());
      const std::vector<int> on_face = points_on_face(dimension, n, face);
      Box box{points[on_face[0]], points[on_face[0]]};
      for (const int point : on_face)
        box.include(points[point]);
      Point normal{};
      for (int d = 0; d < dimension; ++d)
        if (box.upper[d] - box.lower[d] <= 1e-9 * box.diameter())
          normal[d] = box.lower[d] > geometry.centre({tree})[d] ? 1 : -1;
      faces.push_back(box);
      normals.push_back(normal);
    }
  search = std::make_unique<BoxTree>(faces);
}

bool ReflectingBoundary::may_turn(const Box &start, const Point &heading, double distance) const {
  // What comes back must go there first.
  return search->any_overlapping(start.widened(distance / 2), [&](int face) {
    return normals[face] == Point{} || dot(normals[face], heading) > steepest_grazing;
  });
}

} // namespace leapwave
