#pragma once

#include <leapwave/space/physics.h>

namespace leapwave {

const Physics &shear_physics();
const Physics &acoustic_physics();
const Physics &elastic_physics();

inline const Physics &physics_named(PhysicsKind kind) {
  return kind == PhysicsKind::elastic    ? elastic_physics()
         : kind == PhysicsKind::acoustic ? acoustic_physics()
                                         : shear_physics();
}

/// Messages call the unknown a displacement unless this holds.
inline bool solves_for_pressure(PhysicsKind kind) {
  return kind == PhysicsKind::acoustic;
}

} // namespace leapwave
