#include <leapwave/stepping/forcing.h>

namespace leapwave {

Forcing::Forcing(const Space &space) : volume(space), points(space), space(space) {
  if (volume.product()) {
    product_load = volume.product()->nodal_shape;
    to_load(product_load);
    product_norm = norm_of_load(product_load);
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

} // namespace leapwave
