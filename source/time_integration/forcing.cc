#include <leapwave/time_integration/forcing.h>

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

Forcing::Sizes Forcing::subtract(const Load &load, const ActiveRanges &active,
                                 Vector &target) const {
  double norm = 0;
  if (volume.product()) {
    active.mix(-load.product_signal, product_load, 1, target);
    norm = std::abs(load.product_signal) * product_norm;
  } else if (!volume.is_zero()) {
    active.mix(-1, load.nodal, 1, target);
    norm = norm_of_load(load.nodal);
  }
  return {norm, points.subtract_load(load.point_signals, target) +
                    faces.subtract_load(load.face_values, target)};
}

Vector Forcing::function(const Load &load, const ActiveRanges &active) const {
  Vector sums = space.zeros();
  subtract(load, active, sums);
  space.exchange().sum(sums.data(), space.n_slots());
  active.for_slots(sums.size(), [&](Index first, Index count) {
    vector_loops().multiply(count, -1, &op.inverse_mass()[first], &sums[first], &sums[first]);
  });
  space.distribute_constraints(sums, &active);
  return sums;
}

Forcing::Load SourceReader::read(const Stencil &stencil) {
  Forcing::Load load{forcing.points.signals(stencil), forcing.faces.values(stencil)};
  for (const auto [time, weight] : stencil)
    if (forcing.volume.product()) {
      load.product_signal += weight * forcing.volume.product()->signal({}, time);
    } else if (!forcing.volume.is_zero()) {
      const Vector &values = nodal_at(time);
      load.nodal.resize(values.size());
      mix(weight, values, 1, load.nodal);
    }
  return load;
}

const Vector &SourceReader::nodal_at(double time) {
  constexpr double rounding = 1e-6;
  for (const auto &[when, values] : known)
    if (std::abs(when - time) < rounding * time_step)
      return values;
  return known.emplace_back(time, forcing.volume.at(time)).second;
}

void SourceReader::forget_before(double time) {
  std::erase_if(known, [&](const auto &entry) { return entry.first < time - time_step / 2; });
}

} // namespace leapwave
