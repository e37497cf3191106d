#include <leapwave/time_integration/memory_coefficients.h>

#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>

namespace leapwave {
namespace {

std::vector<MemoryCoefficients::Stretch> find_stretches(const Operator &op,
                                                        const PmlProfile &profile) {
  const Space &space = op.space();
  const LayerShape *layer = space.medium().layer();
  if (layer == nullptr)
    return {};
  // Nodes on the PML's face have no rate, but variables that mesh changes can interpolate.
  constexpr double rounding = 1e-9;
  const NodePoints points(space);
  std::vector<MemoryCoefficients::Stretch> stretches;
  for (Index slot = 0; slot < space.n_slots(unfused_tier); ++slot)
    for (int side = 0; side < 2 * space.dimension() && op.inverse_mass()[slot] != 0; ++side)
      if (layer->depth(points[slot], side) > -rounding)
        stretches.push_back({slot, side / 2, profile.rate(points[slot], side)});
  return stretches;
}

/// A node's 1/Q is the mean of its cells', weighted by their masses.
std::array<std::vector<float>, Attenuation::n_rates> find_shares(const Operator &op) {
  const Space &space = op.space();
  std::array<std::vector<float>, Attenuation::n_rates> shares;
  if (!space.medium().loses_at_nodes() || space.medium().has_one_quality())
    return shares;
  Vector losses = space.zeros();
  parallel::together([&] {
    CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
    CellValues weighted;
    for (std::size_t index = 0; index < space.mesh().n_cells(); ++index) {
      const Cell &cell = space.mesh().cells()[index];
      std::ranges::transform(sampler.masses(cell, space.media()[index]), sampler.losses(cell),
                             weighted.begin(), std::multiplies());
      space.add(weighted.data(), index, losses);
    }
  });
  op.lump(losses);
  for (std::vector<float> &share : shares)
    share.resize(losses.size());
  for (std::size_t slot = 0; slot < losses.size(); ++slot) {
    const Attenuation::Fit fit =
        space.medium().attenuation()->at(losses[slot] * op.inverse_mass()[slot]);
    for (int l = 0; l < Attenuation::n_rates; ++l)
      shares[l][slot] = static_cast<float>(fit.shares[l]);
  }
  return shares;
}

} // namespace

MemoryCoefficients::MemoryCoefficients(const Operator &op, const PmlProfile &profile)
    : op(op), cells(op.space().physics().cell_memory(op, profile)),
      attenuation(op.space().medium().attenuation()),
      loses_at_nodes(op.space().medium().loses_at_nodes()), shift(profile.shift()),
      shift_per_rate(profile.shift_per_rate()), stretches(find_stretches(op, profile)),
      shares(find_shares(op)) {}

kernel::Relaxation MemoryCoefficients::relaxation(double time_step, const TimeScheme &scheme,
                                                  bool advances) const {
  kernel::Relaxation rule{time_step / 2, shift, {}, {}, advances, shift_per_rate};
  if (attenuation == nullptr)
    return rule;
  // Order 4 leaves two errors of (ωΔt)²/12 in what attenuation takes: the trapezoid rule's, and
  // that of Q, which knows only the unrelaxed A. Both are undone at the reference frequency.
  const double phase = std::min(attenuation->reference_omega() * time_step, 1.);
  const double error = scheme.correction * phase * phase;
  const Geometry &geometry = op.space().geometry();
  const Medium &medium = op.space().medium();
  Attenuation::Fit common;
  common.shares.fill(1);
  if (medium.has_one_quality())
    common = attenuation->at(medium.loss_at({}, geometry.centre({})));
  for (int l = 0; l < Attenuation::n_rates; ++l) {
    rule.rates[l] = (1 + error) * attenuation->rates()[l];
    rule.gains[l] = (1 - error) * rule.rates[l] * common.shares[l];
  }
  return rule;
}

} // namespace leapwave
