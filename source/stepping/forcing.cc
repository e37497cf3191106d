#include <leapwave/base/parallel.h>
#include <leapwave/stepping/forcing.h>

namespace leapwave {

Forcing::Forcing(const Space &space)
    : volume(space), space(space), footprints(space.domain().sources.size()) {
  if (volume.product()) {
    product_load = volume.product()->nodal_shape;
    to_load(product_load);
    product_norm = norm_of_load(product_load);
  }
  if (space.domain().parameters.source_width > 0 && !footprints.empty())
    place_gaussians();
  else
    parallel::together([&] { place_points(); });
  for (Footprint &footprint : footprints) {
    for (const auto [slot, value] : footprint.load)
      footprint.norm += value * value * space.inverse_mass()[slot];
    footprint.norm = std::sqrt(footprint.norm);
  }
}

void Forcing::to_load(Vector &nodal) const {
  const Vector &inverse_mass = space.inverse_mass();
  for (std::size_t slot = 0; slot < nodal.size(); ++slot)
    nodal[slot] = inverse_mass[slot] != 0 ? nodal[slot] / inverse_mass[slot] : 0;
  for (const Index slot : space.layout().foreign)
    nodal[slot] = 0;
}

double Forcing::norm_of_load(const Vector &load) const {
  return std::sqrt(
      vector_loops().dot(load.size(), space.inverse_mass().data(), load.data(), load.data()));
}

double Forcing::weight_at(std::size_t source) const {
  const Domain &domain = space.domain();
  const Location &location = domain.sources[source];
  Point inside = location.reference;
  for (double &coordinate : inside)
    coordinate = std::min(coordinate + 1e-9, 1 - 1e-9);
  return domain.medium.at({location.tree}, domain.geometry.map({location.tree}, inside)).weight;
}

void Forcing::place_points() {
  for (std::size_t source = 0; source < footprints.size(); ++source)
    if (footprints[source].load.empty()) {
      footprints[source].load = basis_at(space, space.domain().sources[source]);
      for (Entry &entry : footprints[source].load)
        entry.value *= weight_at(source);
    }
}

void Forcing::place_gaussians() {
  const Domain &domain = space.domain();
  const std::vector<PointSource> &sources = domain.parameters.sources;
  const double width = domain.parameters.source_width, reach = 7 * width;
  std::vector<Box> boxes;
  boxes.reserve(sources.size());
  for (const PointSource &source : sources)
    boxes.push_back(Box{source.position, source.position}.widened(reach));
  const BoxTree search(boxes);
  CellSampler sampler(domain, lobatto(space.degree() + 1));
  std::vector<Point> nodes(space.nodes_per_cell());
  std::vector<std::map<Index, double>> loads(sources.size());
  std::vector<double> totals(sources.size());
  for (std::size_t index = 0; index < space.mesh().n_cells(); ++index) {
    const Cell &cell = space.mesh().cells()[index];
    for (const int source : search.overlapping(domain.geometry.bounding_box(cell))) {
      domain.geometry.map(cell, sampler.rule().points, nodes.data());
      const std::span<const double> masses = sampler.masses(cell, space.media()[index]);
      for (std::size_t node = 0; node < nodes.size(); ++node) {
        const double radius = distance(nodes[node], sources[source].position);
        if (radius > reach)
          continue;
        const double value = masses[node] * std::exp(-std::pow(radius / width, 2) / 2);
        totals[source] += value;
        for (const Entry &master : space.resolve(space.slots_of(index)[node]))
          loads[source][master.slot] += value * master.value;
      }
    }
  }
  parallel::sum(totals);
  parallel::together([&] {
    // A Gaussian that falls between the nodes acts as a point.
    if (std::ranges::count(totals, 0.) > 0)
      place_points();
    for (std::size_t source = 0; source < sources.size(); ++source)
      if (totals[source] > 0) {
        const double scale = weight_at(source) / totals[source];
        footprints[source].load.clear();
        for (const auto &[slot, value] : loads[source])
          footprints[source].load.push_back({slot, scale * value});
      }
  });
}

double Forcing::subtract_load(double time, Vector &target) const {
  double norm = 0;
  if (volume.product()) {
    const double signal = volume.product()->signal({}, time);
    mix(-signal, product_load, 1, target);
    norm = std::abs(signal) * product_norm;
  } else if (!volume.is_zero()) {
    Vector load = volume.at(time);
    to_load(load);
    mix(-1, load, 1, target);
    norm = norm_of_load(load);
  }
  const std::vector<PointSource> &sources = space.domain().parameters.sources;
  for (std::size_t source = 0; source < sources.size(); ++source) {
    // Every rank evaluates it, so that all stop together if it is not finite.
    const double signal = sources[source].signal({}, time);
    for (const auto [slot, value] : footprints[source].load)
      target[slot] -= signal * value;
    norm += std::abs(signal) * footprints[source].norm;
  }
  return norm;
}

} // namespace leapwave
