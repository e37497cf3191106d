#pragma once

#include <leapwave/adaptation/demands.h>

namespace leapwave {

/// Collective. What the beacons, the anchors and the parameters' levels ask of a cell, from `time`
/// to `time` + `travel_time`. The rule refers to `base`, `medium` and `parameters`.
SplitRule beacon_rule(const BaseMesh &base, const Medium &medium, const Parameters &parameters,
                      const Demands &demands, double time, double travel_time);

} // namespace leapwave
