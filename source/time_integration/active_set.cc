#include <leapwave/base/parallel.h>
#include <leapwave/time_integration/active_set.h>

namespace leapwave {
namespace {

constexpr Index line = ActivityBlocks::line;
/// Going over so many zeros costs less than starting another run of slots.
constexpr Index longest_gap = 64;

double largest_in(const ActivityBlocks::Block &block, const Vector &x) {
  double most = 0;
  for (const Range run : block.slots)
    most = std::max(most, vector_loops().largest(run.end - run.begin, &x[run.begin]));
  return most;
}

/// What lies below this share of the peak adds up to far less than a billionth of it.
constexpr double quiet_share = 1e-12;
/// A limit that lags behind the peak only activates blocks a little sooner.
constexpr long steps_between_agreements = 16;

} // namespace

void ActiveSet::count(Range slots, int sign) {
  const std::uint8_t *valences = space->valences().data();
  double sum = 0;
  for (int tier = static_cast<int>(counts.size()) - 2; tier >= 0; --tier) {
    const Index begin = std::max(slots.begin, space->n_slots(tier + 1));
    if (const Index end = std::min(slots.end, space->n_slots(tier)); begin < end)
      sum += static_cast<double>(end - begin - std::count(valences + begin, valences + end, 0));
    counts[tier] += sign * sum;
  }
}

void ActiveSet::deactivate_all() {
  if (!blocks)
    return;
  n_inactive = blocks->list.size();
  is_inactive.assign(n_inactive, 1);
  frontiers.resize(n_inactive);
  is_line_live.assign(space->n_slots() / line, 0);
  std::ranges::fill(counts, 0);
  for (const Index slot : blocks->always_active)
    add_lines({slot, slot + 1});
  for (const Index slot : space->layout().foreign)
    count({slot, slot + 1}, -1);
  refresh();
}

void ActiveSet::add_lines(Range slots) {
  for (Index i = slots.begin / line; i * line < slots.end; ++i) {
    const Index first = i;
    while (i * line < slots.end && is_line_live[i] == 0)
      is_line_live[i++] = 1;
    if (i > first)
      count({first * line, i * line}, 1);
  }
}

void ActiveSet::refresh() {
  watched_blocks.clear();
  if (is_all()) {
    active = space->whole();
    return;
  }
  active = {};
  for (auto end = is_line_live.begin(); end != is_line_live.end();) {
    const auto begin = std::find(end, is_line_live.end(), 1);
    end = std::find(begin, is_line_live.end(), 0);
    if (begin != end)
      active.slots.append({static_cast<Index>((begin - is_line_live.begin()) * line),
                           static_cast<Index>((end - is_line_live.begin()) * line)},
                          longest_gap);
  }
  for (Index number = 0; number < is_inactive.size(); ++number) {
    const ActivityBlocks::Block &block = blocks->list[number];
    frontiers[number].clear();
    if (is_inactive[number] == 0) {
      active.batches.append(block.batches);
      active.hanging_parts.append(block.hanging_parts);
      continue;
    }
    std::ranges::copy_if(block.border, std::back_inserter(frontiers[number]),
                         [&](Index slot) { return is_line_live[slot / line] != 0; });
    if (!frontiers[number].empty())
      watched_blocks.push_back(number);
  }
}

template <typename Condition>
void ActiveSet::activate_if(const Condition &condition) {
  const std::size_t before = n_inactive;
  for (Index number = 0; n_inactive > 0 && number < is_inactive.size(); ++number)
    if (is_inactive[number] != 0 && condition(number)) {
      is_inactive[number] = 0;
      --n_inactive;
      for (const Range run : blocks->list[number].slots)
        add_lines(run);
    }
  if (n_inactive < before)
    refresh();
}

void ActiveSet::activate_at(std::span<const Index> slots) {
  activate_if([&](Index number) {
    return std::ranges::any_of(blocks->list[number].slots, [&](Range run) {
      const auto next = std::ranges::lower_bound(slots, run.begin);
      return next != slots.end() && *next < run.end;
    });
  });
}

void ActiveSet::activate_where(const Vector &x, double limit) {
  activate_if([&](Index number) { return largest_in(blocks->list[number], x) > limit; });
}

void ActiveSet::activate_by_block(std::span<const double> largest, double limit) {
  activate_if([&](Index number) { return largest[number] > limit; });
}

std::vector<double> ActiveSet::largest_by_block(const Vector &x) const {
  std::vector<double> largest;
  if (blocks)
    for (const ActivityBlocks::Block &block : blocks->list)
      largest.push_back(largest_in(block, x));
  return largest;
}

void ActiveSet::activate_reached(const double *x, double limit, int tier) {
  const auto is_reached = [&](Index number) {
    return blocks->list[number].tier >= tier &&
           std::ranges::any_of(frontiers[number],
                               [&](Index slot) { return std::abs(x[slot]) > limit; });
  };
  if (std::ranges::any_of(watched_blocks, is_reached))
    activate_if(is_reached);
}

ActiveSet::ActiveSet(const Discretization &given, const SourceTerms *terms)
    : ActiveSet(given, given.space().whole()) {
  source_terms = terms;
  blocks = given.blocks.get();
  duration = terms != nullptr ? terms->end - terms->start : 1e3 * given.time_step;
  counts.resize(space->layout().n_slots.size());
  count({0, space->n_slots()}, 1);
  for (const Index slot : space->layout().foreign)
    count({slot, slot + 1}, -1);
  rate = whole_rate = parallel::sum(own_rate());
  if (terms == nullptr || blocks == nullptr)
    return;
  if (const auto &product = terms->forcing.volume.product())
    shapes = largest_by_block(product->nodal_shape);
  least_peak = foreseen_peak();
}

double ActiveSet::own_rate() const {
  double n_dofs = counts[0];
  for (int level = 1; level <= discretization->highest_level; ++level)
    n_dofs += std::ldexp(counts[inner_tier(level)], level - 1);
  return discretization->scheme.n_sweeps * n_dofs;
}

/// Estimates the most that the sources add to U in one substep. Without it, the first traces of a
/// wavelet would count as a wave.
double ActiveSet::foreseen_peak() const {
  constexpr int n_samples = 64;
  const Forcing &forcing = source_terms->forcing;
  const double shape = shapes.empty() ? 0 : std::ranges::max(shapes);
  double force = 0;
  for (int i = 0; i < n_samples && !forcing.is_zero(); ++i) {
    const double time = source_terms->start + (i + 0.5) / n_samples * duration;
    try {
      force = std::max(force, forcing.points.largest(forcing.points.signals({{time, 1}})));
      if (forcing.volume.product())
        force = std::max(force, shape * std::abs(forcing.volume.product()->signal({}, time)));
    } catch (const InputError &) {
      break; // The run says so when it gets there.
    }
  }
  return force * std::pow(std::ldexp(discretization->time_step, -discretization->highest_level), 2);
}

void ActiveSet::begin(Vector &displacement, Vector &velocity) {
  if (!discretization->blocks)
    return;
  const ActiveRanges &whole = discretization->space().whole();
  const double substep = std::ldexp(discretization->time_step, -discretization->highest_level);
  threshold = quiet_share * parallel::max(std::max({least_peak, whole.largest(displacement),
                                                    substep * whole.largest(velocity)}));

  deactivate_all();
  activate_where(displacement, threshold);
  activate_where(velocity, threshold / duration);
  if (source_terms != nullptr) {
    activate_at(source_terms->forcing.points.slots());
    activate_at(source_terms->forcing.faces.slots());
  }
  active.clear_outside(displacement);
  active.clear_outside(velocity);
  n_steps = 0;
  agree(displacement);
}

void ActiveSet::activate_for(const Forcing::Load &load) {
  if (!has_inactive || source_terms->forcing.volume.is_zero())
    return;
  if (!source_terms->forcing.volume.product()) {
    const double force = parallel::max(discretization->space().whole().largest(load.nodal));
    const double substep = std::ldexp(discretization->time_step, -discretization->highest_level);
    threshold = std::max(threshold, quiet_share * force * substep * substep);
    activate_where(load.nodal, threshold / (duration * duration));
  } else if (load.product_signal != 0) {
    activate_by_block(shapes, threshold / (duration * duration * std::abs(load.product_signal)));
  }
}

void ActiveSet::note_step(const Vector &displacement) {
  updates += rate;
  if (!has_inactive)
    return;
  own_updates_beyond_rate += own_rate() - agreed_own_rate;
  if (++n_steps % steps_between_agreements == 0 || std::has_single_bit<unsigned long>(n_steps))
    agree(displacement);
}

void ActiveSet::agree(const Vector &displacement) {
  threshold = std::max(threshold, quiet_share * parallel::max(active.largest(displacement)));
  agreed_own_rate = own_rate();
  std::array sums{agreed_own_rate, std::exchange(own_updates_beyond_rate, 0), is_all() ? 0. : 1.};
  parallel::sum(sums);
  rate = sums[0];
  updates += sums[1];
  has_inactive = sums[2] > 0;
}

} // namespace leapwave
