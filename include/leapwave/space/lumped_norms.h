#pragma once

#include <leapwave/space/operator.h>

/// These collective functions measure with M and K, as the time steps do, and not by a Gauss rule.
namespace leapwave {

/// Returns (x · M x)^{1/2} over the DoFs that are free.
double lumped_norm(const Operator &op, const Vector &x);

/// Returns x · K x / 2.
double potential_energy(const Operator &op, const Vector &x);

/// The Gauss rule reads an averaged medium from the polynomial through its nodes. Across a strong
/// jump, the ripples of that polynomial outweigh the light side, and so inflate its energy.
bool gauss_rule_inflates_energy(const Space &space);

} // namespace leapwave
