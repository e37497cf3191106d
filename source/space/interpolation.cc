#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>

namespace leapwave {

NodePoints::NodePoints(const Space &space)
    : space(space), coordinates(space.dimension() / space.n_components()) {
  for (Vector &coordinate : coordinates)
    coordinate = space.zeros();
  std::vector<Point> images(space.nodes_per_cell());
  const std::vector<double> &nodes = lobatto(space.degree() + 1).points;
  for (std::size_t cell = 0; cell < space.mesh().n_cells(); ++cell) {
    space.geometry().map(space.mesh().cells()[cell], nodes, images.data());
    for (int d = 0; d < space.dimension(); ++d) {
      double *own =
          coordinates[d / space.n_components()].data() + space.offset(d % space.n_components());
      for (std::size_t node = 0; node < images.size(); ++node)
        own[space.slots_of(cell)[node]] += images[node][d];
    }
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
    for (Index slot = 0; slot < values.size(); ++slot)
      if (is_free[slot])
        values[slot] = formula.component(space.layout().component_of(slot))((*this)[slot], time);
  });
  space.distribute_constraints(values);
  return values;
}

Vector interpolate(const Space &space, const Formula &formula, double time) {
  if (formula.is_zero())
    return space.zeros();
  const NodePoints points(space);
  Vector values = points.interpolate(formula, time);
  parallel::together([&] {
    for (const Index slot : space.layout().dirichlet)
      values[slot] = formula.component(space.layout().component_of(slot))(points[slot], time);
  });
  space.distribute_constraints(values);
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

Point value_at(const Space &space, const Vector &x, const Location &location) {
  Point value{};
  for (const auto [slot, weight] : basis_at(space, location))
    for (int c = 0; c < space.n_components(); ++c)
      value[c] += weight * x[slot + space.offset(c)];
  parallel::sum(value);
  return value;
}

CellSlopes::CellSlopes(const Space &space, std::span<const double> points)
    : space(space), values(interpolation(lobatto(space.degree() + 1).points, points)),
      derivatives(differentiation(lobatto(space.degree() + 1).points, points)),
      slopes(std::size_t{1} * space.n_components() * space.dimension()) {}

void CellSlopes::read(const Vector &x, std::size_t cell) {
  CellValues nodal;
  auto next = slopes.begin();
  for (int c = 0; c < space.n_components(); ++c) {
    space.read(x, cell, nodal.data(), c);
    for (int d = 0; d < space.dimension(); ++d)
      apply_tensor(space.dimension(), d, derivatives, values, nodal.data(), next++->data());
  }
}

Tensor CellSlopes::operator[](std::size_t point) const {
  Tensor result{};
  auto next = slopes.begin();
  for (int c = 0; c < space.n_components(); ++c)
    for (int d = 0; d < space.dimension(); ++d)
      result[c][d] = (*next++)[point];
  return result;
}

Embedding::Embedding(const Space &low, const Space &high)
    : low(low), high(high),
      up(interpolation(lobatto(low.degree() + 1).points, lobatto(high.degree() + 1).points)),
      down(up.transposed()) {}

Vector Embedding::raise(const Vector &function) const {
  LEAPWAVE_ASSERT(low.satisfies_constraints(function), "a function is raised");
  CellValues given;
  return high.from_cells([&](std::size_t cell, int component, double *values) {
    low.read(function, cell, given.data(), component);
    apply_tensor(low.dimension(), up, given.data(), values);
  });
}

Vector Embedding::lower(const Vector &load) const {
  Vector shares(load.size());
  for (std::size_t slot = 0; slot < shares.size(); ++slot)
    shares[slot] = load[slot] / std::max<int>(high.valences()[slot], 1);
  Vector result = low.zeros();
  CellValues given, values;
  for (std::size_t cell = 0; cell < low.mesh().n_cells(); ++cell)
    for (int c = 0; c < low.n_components(); ++c) {
      high.read(shares, cell, given.data(), c);
      apply_tensor(low.dimension(), down, given.data(), values.data());
      low.add(values.data(), cell, result, c);
    }
  low.assemble(result);
  return result;
}

VolumeSource::VolumeSource(const Space &space, Formula source) : formula(std::move(source)) {
  if (is_zero())
    return;
  points.emplace(space);
  if (const auto parts = formula.factors()) {
    factors = {parts->first, parts->second, points->interpolate(parts->first, 0)};
    points.reset();
  }
}

Vector VolumeSource::at(double time) const {
  if (!factors)
    return points->interpolate(formula, time);
  return combined(factors->signal({}, time), factors->nodal_shape, 0, factors->nodal_shape);
}

} // namespace leapwave
