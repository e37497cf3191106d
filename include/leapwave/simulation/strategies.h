#pragma once

#include <leapwave/simulation/time_loop.h>

namespace leapwave {

/// The solutions on the prescribed mesh at the start, with the initial data.
std::shared_ptr<Solutions> first_prescribed_solutions(const Model &model);

/// Each takes a run from its start or from a checkpoint to its end. `mark` may be empty.
void follow_prescribed_mesh(const Model &model, Progress &progress, TimeLoop &loop,
                            const std::function<CellData(const Moment &)> &mark);
void meet_tolerance(const Model &model, Progress &progress, TimeLoop &loop, Console &console);

/// Throws an InputError for settings with which no tolerance can be met.
void check_tolerance_settings(const Model &model);

} // namespace leapwave
