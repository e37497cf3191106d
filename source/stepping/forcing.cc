#include <leapwave/stepping/forcing.h>

namespace leapwave {

Forcing::Forcing(const Operator &op, Formula source, const Sources &sources, Formula neumann_value)
    : volume(op.space(), std::move(source)), points(op, sources),
      faces(op, std::move(neumann_value)), op(op), space(op.space()) {
  if (volume.product()) {
    product_load = volume.product()->nodal_shape;
    to_load(product_load);
    product_norm = norm_of_load(product_load);
  }
}

void Forcing::to_load(Vector &nodal) const {
  const Vector &inverse_mass = op.inverse_mass();
  for (std::size_t slot = 0; slot < nodal.size(); ++slot)
    nodal[slot] = inverse_mass[slot] != 0 ? nodal[slot] / inverse_mass[slot] : 0;
  for (const Index slot : space.layout().foreign)
    nodal[slot] = 0;
}

double Forcing::norm_of_load(const Vector &load) const {
  return std::sqrt(
      vector_loops().dot(load.size(), op.inverse_mass().data(), load.data(), load.data()));
}

double Forcing::subtract(const Load &load, const Extent &extent, Vector &target) const {
  double norm = 0;
  if (volume.product()) {
    extent.mix(-load.product_signal, product_load, 1, target);
    norm = std::abs(load.product_signal) * product_norm;
  } else if (!volume.is_zero()) {
    extent.mix(-1, load.nodal, 1, target);
    norm = norm_of_load(load.nodal);
  }
  return norm + points.subtract_load(load.point_signals, target) +
         faces.subtract_load(load.face_values, target);
}

Vector Forcing::function(const Load &load, const Extent &extent) const {
  Vector sums = space.zeros();
  subtract(load, extent, sums);
  space.exchange().sum(sums.data(), space.n_slots());
  extent.for_slots(sums.size(), [&](Index first, Index count) {
    vector_loops().multiply(count, -1, &op.inverse_mass()[first], &sums[first], &sums[first]);
  });
  space.conform(sums, &extent);
  return sums;
}

} // namespace leapwave
