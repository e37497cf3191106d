#pragma once

#include <leapwave/import/abaqus_deck.h>

#include <span>

namespace leapwave {

/// Shifts and turns the nodes of an instance as its data lines say.
void place_instance(const AbaqusBlock &instance, std::span<Point> nodes);

} // namespace leapwave
