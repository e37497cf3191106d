#include <leapwave/base/box_tree.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>
#include <leapwave/time_integration/point_sources.h>

namespace leapwave {

PointSources::PointSources(const Operator &op, const Sources &given)
    : space(op.space()), sources(given.points), width(given.width), source_loads(sources.size()) {
  if (sources.empty())
    return;
  std::vector<Shares> weights(sources.size());
  if (width > 0) {
    const std::vector<double> is_narrow = find_narrow_gaussians();
    add_point_lattices(is_narrow, weights);
    sample_gaussians(is_narrow, weights);
  } else {
    for (std::size_t source = 0; source < sources.size(); ++source)
      if (sources[source].has_moment())
        // On a face, the gradient is the mean of the cells' own.
        sources[source].for_each_orthant(
            space.mesh(), [&](std::size_t cell, const Point &reference) {
              add_mechanism(sources[source], cell, reference, 1, weights[source]);
            });
      else
        add_point(sources[source], sources[source].location, 1, weights[source]);
  }
  std::vector<double> totals(sources.size());
  for (std::size_t source = 0; source < sources.size(); ++source)
    totals[source] = weights[source].weight;
  parallel::sum(totals);
  for (std::size_t source = 0; source < sources.size(); ++source) {
    const double scale =
        space.physics().source_density(sources[source].material.weight) / totals[source];
    SourceLoad &source_load = source_loads[source];
    for (const auto &[slot, weight] : weights[source].load) {
      source_load.load.push_back({slot, scale * weight});
      source_load.norm += std::pow(scale * weight, 2) * op.inverse_mass()[slot];
      source_load.largest =
          std::max(source_load.largest, std::abs(scale * weight) * op.inverse_mass()[slot]);
    }
    source_load.norm = std::sqrt(source_load.norm);
  }
}

void PointSources::add_point(const PlacedSource &source, const Location &location, double weight,
                             Shares &shares) const {
  const std::optional<std::size_t> cell = location.find_cell(space.mesh());
  if (!cell)
    return;
  if (source.has_moment())
    return add_mechanism(source, *cell, location.within(space.mesh().cells()[*cell]), weight,
                         shares);
  add_force(source, basis_at(space, location), weight, shares);
}

void PointSources::add_force(const PointSource &source, std::span<const Entry> basis, double weight,
                             Shares &shares) const {
  for (int c = 0; c < space.n_components(); ++c)
    if (source.force[c] != 0)
      for (const auto [slot, value] : basis)
        shares.load[slot + space.offset(c)] += weight * source.force[c] * value;
  shares.weight += weight;
}

void PointSources::add_mechanism(const PointSource &source, std::size_t cell,
                                 const Point &reference, double weight, Shares &shares) const {
  const int n = space.degree() + 1, dimension = space.dimension();
  const Matrix1d values = interpolation(lobatto(n).points, reference),
                 slopes = differentiation(lobatto(n).points, reference);
  const Tensor inverse = space.geometry().jacobian(space.mesh().cells()[cell], reference).inverse();
  for (int node = 0; node < space.nodes_per_cell(); ++node) {
    double value = 1;
    Point gradient{};
    for (int d = 0, rest = node; d < dimension; ++d, rest /= n) {
      gradient =
          moved(moved({}, values(d, rest % n), gradient), value * slopes(d, rest % n), inverse[d]);
      value *= values(d, rest % n);
    }
    for (int c = 0; c < space.n_components(); ++c)
      if (const double own = source.force[c] * value + dot(source.moment[c], gradient); own != 0)
        for (const Entry &master : space.resolve(space.slots_of(cell)[node]))
          shares.load[master.slot + space.offset(c)] += weight * own * master.value;
  }
  shares.weight += weight;
}

/// Sampled at the nodes, a Gaussian that is narrower than their spacing would move to the nearest.
std::vector<double> PointSources::find_narrow_gaussians() const {
  std::vector<double> is_narrow(sources.size());
  for (std::size_t source = 0; source < sources.size(); ++source)
    if (const auto cell = sources[source].location.find_cell(space.mesh())) {
      const double diameter = space.geometry().diameter(space.mesh().cells()[*cell]);
      is_narrow[source] =
          width < 0.75 * diameter / std::sqrt(space.dimension()) / space.degree() ? 1 : 0;
    }
  parallel::sum(is_narrow);
  return is_narrow;
}

/// A narrow Gaussian becomes a lattice of points, one standard deviation apart.
void PointSources::add_point_lattices(const std::vector<double> &is_narrow,
                                      std::vector<Shares> &weights) const {
  constexpr int reach = 4, n = 2 * reach + 1;
  std::vector<Point> points;
  std::vector<std::size_t> owners;
  for (std::size_t source = 0; source < sources.size(); ++source)
    for (int i = 0; is_narrow[source] > 0 && i < power(n, space.dimension()); ++i) {
      points.push_back(sources[source].position);
      owners.push_back(source);
      for (int d = 0; d < space.dimension(); ++d)
        points.back()[d] += (i / power(n, d) % n - reach) * width;
    }
  const std::vector<std::optional<Location>> locations = locate(space.geometry(), points);
  for (std::size_t i = 0; i < points.size(); ++i)
    if (locations[i])
      add_point(
          sources[owners[i]], *locations[i],
          std::exp(-squared_distance(points[i], sources[owners[i]].position) / (2 * width * width)),
          weights[owners[i]]);
}

void PointSources::sample_gaussians(const std::vector<double> &is_narrow,
                                    std::vector<Shares> &weights) const {
  const double reach = 7 * width;
  std::vector<Box> boxes;
  boxes.reserve(sources.size());
  for (const PointSource &source : sources)
    boxes.push_back(Box{source.position, source.position}.widened(reach));
  const BoxTree search(boxes);
  CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
  std::vector<Point> nodes(space.nodes_per_cell());
  for (std::size_t index = 0; index < space.mesh().n_cells(); ++index) {
    const Cell &cell = space.mesh().cells()[index];
    for (const int source : search.overlapping(space.geometry().bounding_box(cell))) {
      if (is_narrow[source] > 0)
        continue;
      space.geometry().map(cell, sampler.rule().points, nodes.data());
      const std::span<const double> masses = sampler.masses(cell, space.media()[index]);
      const std::span<const Jacobian> jacobians = sampler.jacobians_in(cell);
      for (std::size_t node = 0; node < nodes.size(); ++node)
        if (const double radius = distance(nodes[node], sources[source].position); radius < reach) {
          const double volume = sampler.weights()[node] * jacobians[node].determinant();
          const double weight = std::exp(-std::pow(radius / width, 2) / 2) * volume *
                                space.physics().source_density(masses[node] / volume);
          Point reference{};
          for (int d = 0, n = space.degree() + 1; d < space.dimension(); ++d)
            reference[d] = sampler.rule().points[node / power(n, d) % n];
          if (sources[source].has_moment())
            add_mechanism(sources[source], index, reference, weight, weights[source]);
          else
            add_force(sources[source], space.resolve(space.slots_of(index)[node]), weight,
                      weights[source]);
        }
    }
  }
}

std::vector<double> PointSources::signals(const Stencil &stencil) const {
  std::vector<double> values(sources.size());
  for (std::size_t source = 0; source < sources.size(); ++source)
    for (const auto [time, weight] : stencil)
      values[source] += weight * sources[source].signal({}, time);
  return values;
}

double PointSources::subtract_load(std::span<const double> signals, Vector &target) const {
  double norm = 0;
  for (std::size_t source = 0; source < sources.size(); ++source) {
    for (const auto [slot, value] : source_loads[source].load)
      target[slot] -= signals[source] * value;
    norm += std::abs(signals[source]) * source_loads[source].norm;
  }
  return norm;
}

double PointSources::product(std::span<const double> signals, const Vector &x) const {
  double sum = 0;
  for (std::size_t source = 0; source < sources.size(); ++source)
    for (const auto [slot, value] : source_loads[source].load)
      sum += signals[source] * value * x[slot];
  return sum;
}

std::vector<Index> PointSources::slots() const {
  std::vector<Index> all;
  for (const SourceLoad &source_load : source_loads)
    for (const Entry &entry : source_load.load)
      all.push_back(entry.slot);
  std::ranges::sort(all);
  return all;
}

double PointSources::largest(std::span<const double> signals) const {
  double most = 0;
  for (std::size_t source = 0; source < sources.size(); ++source)
    most = std::max(most, std::abs(signals[source]) * source_loads[source].largest);
  return most;
}

Vector PointSources::load(const std::function<double(const PointSource &)> &strength) const {
  Vector result = space.zeros();
  for (std::size_t source = 0; source < sources.size(); ++source) {
    const double factor = strength(sources[source]);
    for (const auto [slot, value] : source_loads[source].load)
      result[slot] += factor * value;
  }
  space.assemble(result);
  return result;
}

} // namespace leapwave
