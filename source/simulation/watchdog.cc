#include <leapwave/simulation/watchdog.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/stepping/instability.h>

namespace leapwave {
namespace {

/// A check costs a third of a step, and an instability needs more steps than these to overflow.
constexpr long steps_between_checks = 16;
constexpr double seconds_between_checkpoints = 600;
/// The square of the one, and the other itself, leave room for the factors of a norm in a double.
constexpr double largest_norm = 1e140, largest_square = 1e200;

} // namespace

Watchdog::Watchdog(const volatile std::sig_atomic_t *stop)
    : stop(stop), last_checkpoint(Stopwatch::now()) {}

bool Watchdog::is_due(long step) {
  return step % steps_between_checks == 0;
}

Watchdog::Health Watchdog::check(Scheme &scheme, Progress &progress) {
  const bool is_late = Stopwatch::now() > last_checkpoint + seconds_between_checkpoints;
  std::array sums{scheme.squared_speed(), scheme.take_input(),
                  stop != nullptr && *stop != 0 ? 1. : 0., is_late ? 1. : 0.};
  parallel::sum(sums);
  progress.explained_norm += sums[1];
  stop_requested = sums[2] > 0;
  is_overdue = sums[3] > 0;
  if (!(progress.explained_norm < largest_norm))
    throw RunError(concat("At t = ", progress.clock.time(),
                          " the data are too large: the energy would overflow. Choose other units, "
                          "or a smaller amplitude."));
  if (!is_unstable(std::sqrt(sums[0]),
                   std::max(progress.explained_norm, progress.control.expected_norm)))
    return Health::sound;
  return sums[0] < largest_square ? Health::unstable : Health::overflowed;
}

bool Watchdog::is_sound(const Scheme &scheme, const Progress &progress) {
  // Of data that the run's own nodes miss altogether, nothing is known.
  const double explained = std::max({progress.explained_norm, progress.control.expected_norm,
                                     progress.companion.sharp.total.initial});
  const double speed = std::sqrt(parallel::sum(scheme.squared_speed()));
  return explained > 0 ? !is_unstable(speed, explained) : std::isfinite(speed);
}

void Watchdog::note_checkpoint() {
  last_checkpoint = Stopwatch::now();
  is_overdue = false;
}

} // namespace leapwave
