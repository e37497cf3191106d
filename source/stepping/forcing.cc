#include <leapwave/stepping/forcing.h>

namespace leapwave {

Forcing::Forcing(const Operator &op, Formula source, const Sources &sources)
    : volume(op.space(), std::move(source)), points(op, sources), op(op), space(op.space()) {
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
  return norm + points.subtract_load(time, target);
}

Vector Forcing::at(double time) const {
  Vector load = space.zeros();
  subtract_load(time, load);
  space.assemble(load);
  multiply(-1, op.inverse_mass(), load);
  space.conform(load);
  return load;
}

} // namespace leapwave
