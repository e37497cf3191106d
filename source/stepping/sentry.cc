#include <leapwave/stepping/sentry.h>

#include <leapwave/base/parallel.h>

#include <bit>
#include <leapwave/base/errors.h>

namespace leapwave {
namespace {

/// Of the largest displacement. What is dropped adds up to far less than a billionth of that.
constexpr double quiet_share = 1e-12;
/// A limit that lags behind the peak only wakes cells a little sooner.
constexpr long steps_between_agreements = 16;

} // namespace

Sentry::Sentry(const Discretization &discretization, const Drive *drive)
    : vigil{Awake(discretization.space(), discretization.regions)}, discretization(discretization),
      drive(drive),
      duration(drive != nullptr ? drive->end - drive->start : 1e3 * discretization.time_step),
      whole_rate(parallel::sum(own_rate())), rate(whole_rate) {
  if (drive == nullptr || !discretization.regions)
    return;
  if (const auto &product = drive->forcing.volume.product())
    shapes = vigil.awake.largest_by_region(product->nodal_shape);
  least_peak = foreseen_peak();
}

double Sentry::own_rate() const {
  double n_dofs = vigil.awake.n_dofs(0);
  for (int level = 1; level <= discretization.highest_level; ++level)
    n_dofs += std::ldexp(vigil.awake.n_dofs(inner_tier(level)), level - 1);
  return discretization.order == 4 ? 2 * n_dofs : n_dofs;
}

/// About what the sources add to U in one substep at their loudest. Without it, the first traces of
/// a wavelet would count as a wave.
double Sentry::foreseen_peak() const {
  constexpr int n_samples = 64;
  const Forcing &forcing = drive->forcing;
  const double shape = shapes.empty() ? 0 : std::ranges::max(shapes);
  double force = 0;
  for (int i = 0; i < n_samples && !forcing.is_zero(); ++i) {
    const double time = drive->start + (i + 0.5) / n_samples * duration;
    try {
      force = std::max(force, forcing.points.largest(forcing.points.signals({{time, 1}})));
      if (forcing.volume.product())
        force = std::max(force, shape * std::abs(forcing.volume.product()->signal({}, time)));
    } catch (const InputError &) {
      break; // The run says so when it gets there.
    }
  }
  return force * std::pow(std::ldexp(discretization.time_step, -discretization.highest_level), 2);
}

void Sentry::begin(Vector &displacement, Vector &velocity) {
  if (!discretization.regions)
    return;
  const Extent &whole = discretization.space().whole();
  const double substep = std::ldexp(discretization.time_step, -discretization.highest_level);
  vigil.limit = quiet_share * parallel::max(std::max({least_peak, whole.largest(displacement),
                                                      substep * whole.largest(velocity)}));
  Awake &awake = vigil.awake;
  awake.put_all_to_sleep();
  awake.wake_where(displacement, vigil.limit);
  awake.wake_where(velocity, vigil.limit / duration);
  if (drive != nullptr) {
    awake.wake_at(drive->forcing.points.slots());
    awake.wake_at(drive->forcing.faces.slots());
  }
  awake.extent().clear_outside(displacement);
  awake.extent().clear_outside(velocity);
  n_steps = 0;
  agree(displacement);
}

void Sentry::wake_for(const Forcing::Load &load, Vigil &watch) const {
  if (!some_sleep || drive->forcing.volume.is_zero())
    return;
  if (!drive->forcing.volume.product()) {
    const double force = parallel::max(discretization.space().whole().largest(load.nodal));
    const double substep = std::ldexp(discretization.time_step, -discretization.highest_level);
    watch.limit = std::max(watch.limit, quiet_share * force * substep * substep);
    watch.awake.wake_where(load.nodal, watch.limit / (duration * duration));
  } else if (load.product_signal != 0) {
    watch.awake.wake_by_region(shapes,
                               watch.limit / (duration * duration * std::abs(load.product_signal)));
  }
}

void Sentry::note_step(const Vector &displacement) {
  updates += rate;
  if (!some_sleep)
    return;
  own_updates_beyond_rate += own_rate() - agreed_own_rate;
  if (++n_steps % steps_between_agreements == 0 || std::has_single_bit<unsigned long>(n_steps))
    agree(displacement);
}

void Sentry::agree(const Vector &displacement) {
  vigil.limit =
      std::max(vigil.limit, quiet_share * parallel::max(vigil.extent().largest(displacement)));
  agreed_own_rate = own_rate();
  std::array sums{agreed_own_rate, std::exchange(own_updates_beyond_rate, 0),
                  vigil.awake.is_all() ? 0. : 1.};
  parallel::sum(sums);
  rate = sums[0];
  updates += sums[1];
  some_sleep = sums[2] > 0;
}

} // namespace leapwave
