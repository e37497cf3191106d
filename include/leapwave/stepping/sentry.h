#pragma once

#include <leapwave/space/awake.h>
#include <leapwave/stepping/discretization.h>
#include <leapwave/stepping/drive.h>
#include <utility>

namespace leapwave {

/// What is awake, and the size of U above which a sweep wakes more.
struct Vigil {
  Awake awake;
  double limit = 0;

  const Extent &extent() const { return awake.extent(); }
};

/// Decides how small a value is too small to wake a cell, and counts the work of those awake.
class Sentry {
public:
  /// Collective. The drive may be null.
  Sentry(const Discretization &discretization, const Drive *drive);

  /// Collective. Puts to sleep all that is quiet in this state, and sets it to zero there.
  void begin(Vector &displacement, Vector &velocity);
  /// Collective. Wakes the cells on which a source formula acts. `load.nodal` holds F.
  void wake_for(const Forcing::Load &load, Vigil &watch) const;
  /// Collective.
  void note_step(const Vector &displacement);

  /// On all ranks: the updates since the last call, and the share of a whole step's that the next
  /// takes.
  double take_updates() { return std::exchange(updates, 0); }
  double awake_share() const { return whole_rate > 0 ? rate / whole_rate : 1; }

  Vigil vigil;

private:
  double own_rate() const;
  double foreseen_peak() const;
  void agree(const Vector &displacement);

  const Discretization &discretization;
  const Drive *drive;
  /// Over which a small velocity or force may add up.
  double duration;
  /// max |shape| of a product source in each region.
  std::vector<double> shapes;
  double least_peak = 0;
  long n_steps = 0;
  bool some_sleep = false;
  /// Updates a step: with all awake, and on all ranks and on this one when they last agreed.
  double whole_rate, rate, agreed_own_rate = 0;
  double updates = 0, own_updates_beyond_rate = 0;
};

} // namespace leapwave
