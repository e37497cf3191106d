#include <leapwave/stepping/source_reader.h>

namespace leapwave {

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
