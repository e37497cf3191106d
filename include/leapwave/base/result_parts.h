#pragma once

#include <leapwave/base/figures.h>

#include <array>
#include <utility>

namespace leapwave {

// Results and checkpoints both store these parts under these names, which must never change.

inline constexpr std::array published_parts{
    std::pair{"displacement", &PublishedBound::displacement},
    std::pair{"velocity", &PublishedBound::velocity},
    std::pair{"initial", &PublishedBound::initial},
    std::pair{"epsilon0", &PublishedBound::epsilon0},
    std::pair{"epsilon1", &PublishedBound::epsilon1},
    std::pair{"zeta", &PublishedBound::zeta},
    std::pair{"alpha0", &PublishedBound::alpha0},
    std::pair{"alpha1", &PublishedBound::alpha1},
    std::pair{"theta0", &PublishedBound::theta0},
    std::pair{"theta1", &PublishedBound::theta1},
    std::pair{"delta", &PublishedBound::delta},
    std::pair{"mu0", &PublishedBound::mu0},
    std::pair{"mu1", &PublishedBound::mu1},
    std::pair{"mu2", &PublishedBound::mu2}};
inline constexpr std::array error_parts{
    std::pair{"displacement", &Errors::displacement},
    std::pair{"displacement_l2", &Errors::displacement_l2},
    std::pair{"velocity", &Errors::velocity},
    std::pair{"staggered_velocity", &Errors::staggered_velocity}};

} // namespace leapwave
