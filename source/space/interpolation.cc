#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>

#include <map>

namespace leapwave {

NodePoints::NodePoints(const Space &space) : space(space), coordinates(space.dimension()) {
  for (Vector &coordinate : coordinates)
    coordinate = space.zeros();
  std::vector<Point> images(space.nodes_per_cell());
  const std::vector<double> &nodes = lobatto(space.degree() + 1).points;
  for (std::size_t cell = 0; cell < space.mesh().n_cells(); ++cell) {
    space.geometry().map(space.mesh().cells()[cell], nodes, images.data());
    for (std::size_t d = 0; d < coordinates.size(); ++d)
      for (std::size_t node = 0; node < images.size(); ++node)
        coordinates[d][space.slots_of(cell)[node]] += images[node][d];
  }
  for (Vector &coordinate : coordinates)
    space.average(coordinate);
  is_free.assign(space.valences().begin(), space.valences().end());
  for (const Index slot : space.layout().dirichlet)
    is_free[slot] = false;
}

Vector NodePoints::interpolate(const Formula &formula, double time) const {
  Vector values = space.zeros();
  parallel::together([&] {
    for (std::size_t slot = 0; slot < values.size(); ++slot)
      if (is_free[slot])
        values[slot] = formula((*this)[slot], time);
  });
  space.conform(values);
  return values;
}

Vector interpolate(const Space &space, const Formula &formula, double time) {
  if (formula.is_zero())
    return space.zeros();
  const NodePoints points(space);
  Vector values = points.interpolate(formula, time);
  parallel::together([&] {
    for (const Index slot : space.layout().dirichlet)
      values[slot] = formula(points[slot], time);
  });
  space.conform(values);
  return values;
}

std::vector<Entry> basis_at(const Space &space, const Location &location) {
  const std::optional<std::size_t> cell = location.find_cell(space.mesh());
  if (!cell)
    return {};
  const Point reference = location.within(space.mesh().cells()[*cell]);
  const int n = space.degree() + 1;
  const Matrix1d along = interpolation(lobatto(n).points, reference);
  std::map<Index, double> sums;
  for (int node = 0; node < space.nodes_per_cell(); ++node) {
    double value = 1;
    for (int d = 0; d < space.dimension(); ++d)
      value *= along(d, node / power(n, d) % n);
    if (value != 0)
      for (const Entry &master : space.resolve(space.slots_of(*cell)[node]))
        sums[master.slot] += value * master.value;
  }
  std::vector<Entry> entries;
  entries.reserve(sums.size());
  for (const auto &[slot, value] : sums)
    entries.push_back({slot, value});
  return entries;
}

Embedding::Embedding(const Space &low, const Space &high)
    : low(low), high(high),
      up(interpolation(lobatto(low.degree() + 1).points, lobatto(high.degree() + 1).points)),
      down(up.transposed()) {}

Vector Embedding::raise(const Vector &function) const {
  LEAPWAVE_ASSERT(low.conforms(function), "a function is raised");
  CellValues given;
  return high.from_cells([&](std::size_t cell, double *values) {
    low.read(function, cell, given.data());
    apply_tensor(low.dimension(), up, given.data(), values);
  });
}

Vector Embedding::lower(const Vector &load) const {
  Vector shares(load.size());
  for (std::size_t slot = 0; slot < shares.size(); ++slot)
    shares[slot] = load[slot] / std::max<int>(high.valences()[slot], 1);
  Vector result = low.zeros();
  CellValues given, values;
  for (std::size_t cell = 0; cell < low.mesh().n_cells(); ++cell) {
    high.read(shares, cell, given.data());
    apply_tensor(low.dimension(), down, given.data(), values.data());
    low.add(values.data(), cell, result);
  }
  low.assemble(result);
  return result;
}

} // namespace leapwave
