#pragma once

#include <leapwave/estimation/plug_in.h>

#include <csignal>
#include <functional>

namespace leapwave {

class Bookkeeper;
struct CellData;
struct Clock;
struct CoarseMesh;
struct Solution;

/// A run at one of its steps.
struct Moment {
  const Clock &clock;
  Solution &solution;
  Bookkeeper &books;
};

/// Where a program can reach into a run. Each is called on all ranks.
struct Hooks {
  /// At the start and after each step.
  std::function<void(const Moment &)> watch{};
  /// With Strategy = prescribed: the levels wanted for the next mesh.
  std::function<CellData(const Moment &)> mark{};
  /// The run saves a checkpoint and stops soon after this turns nonzero on any rank.
  const volatile std::sig_atomic_t *stop = nullptr;
  /// Takes the place of the Geometry section's shape.
  const CoarseMesh *mesh = nullptr;
  /// Takes the place of the residual functional.
  PlugIn estimator{};
};

} // namespace leapwave
