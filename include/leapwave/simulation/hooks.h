#pragma once

#include <leapwave/base/point.h>

#include <csignal>
#include <functional>
#include <vector>

namespace leapwave {

class Run;
struct CellData;

/// Where a program can reach into a run. Each is called on all ranks.
struct Hooks {
  /// At the start and after each step.
  std::function<void(Run &)> watch;
  /// With Strategy = prescribed: the levels wanted for the next mesh.
  std::function<CellData(Run &)> mark;
  /// The run saves a checkpoint and stops soon after this turns nonzero on any rank.
  const volatile std::sig_atomic_t *stop = nullptr;
};

} // namespace leapwave
