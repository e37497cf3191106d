#include <leapwave/adaptation/initial_data.h>
#include <leapwave/simulation/slab.h>

namespace leapwave {

void Slab::start_from_initial_data() {
  Vector displacement = initial_function(space(), parameters().equation.initial_displacement);
  data_miss_the_boundary = initial_data_miss_the_boundary(space(), displacement);
  leapfrog.start(parameters().time.start, std::move(displacement),
                 initial_function(space(), parameters().equation.initial_velocity));
}

Instant Slab::observe(double time) const {
  Instant instant = leapfrog.observe(time);
  if (parameters().estimation.functional != FunctionalKind::off)
    instant.applied_acceleration = space().apply(instant.acceleration);
  return instant;
}

} // namespace leapwave
