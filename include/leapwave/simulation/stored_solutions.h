#pragma once

#include <leapwave/output/checkpoint.h>
#include <leapwave/simulation/solution.h>
#include <leapwave/stepping/clock.h>

namespace leapwave {

/// Collective. Writes a checkpoint with each solution's state. Cells are named, turned and ordered
/// as their trees were imported.
void store(const Solutions &solutions, CheckpointHeader header,
           const std::filesystem::path &directory);

/// Collective. The solutions of a checkpoint, whose Δt and time `clock` holds.
std::shared_ptr<Solutions> restore(const Model &model, Checkpoint checkpoint, const Clock &clock);

} // namespace leapwave
