#include <leapwave/adaptation/horizon.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace leapwave {
namespace {

/// Of a change's cost: what building a mesh takes, against leaving it.
constexpr double entering_share = 0.5, first_share = 0.35;
/// A shorter-lived mesh that costs no more must be smaller by this factor.
constexpr double notably_smaller = 1.3;
/// The search ends where a mesh would last less than this share of a change's cost.
constexpr double shortest_share = 0.1;
/// How far a count of cells may be off.
constexpr double noise_share = 0.05;

} // namespace

double best_horizon(const Journey &journey) {
  const double n_steps = journey.remaining / journey.step;
  const double now = journey.n_cells(0), at_the_end = journey.n_cells(journey.remaining);
  struct Choice {
    double horizon, cost, cells;
  };
  std::vector<Choice> choices;
  double least = HUGE_VAL;
  const auto is_affordable = [&](double cost) { return cost <= least + journey.negligible_cost; };
  for (double n_meshes = std::ceil(journey.remaining / journey.longest - 1e-6);;
       n_meshes = std::ceil(1.4 * n_meshes)) {
    const double horizon = journey.remaining / n_meshes;
    const double cells = n_meshes == 1 ? at_the_end : journey.n_cells(horizon);
    const double awake = (now + 4 * journey.n_cells(horizon / 2) + cells) / 6;
    // A front that spreads makes the later meshes larger than this one.
    const double noise = noise_share * now;
    const double growth =
        std::max(1., (noise + (at_the_end - now) / n_meshes) / (noise + std::max(cells - now, 0.)));
    const double behind = journey.lingers ? at_the_end * (1 - 1 / n_meshes) / 2 : 0;
    const double n_changes = n_meshes - 1 + (journey.is_first ? first_share : entering_share);
    const double cost = (growth * awake + behind) * n_steps +
                        (growth * cells + behind) * n_changes * journey.change_cost;
    const bool fits = cells <= journey.most_cells;
    const bool is_last = horizon < shortest_share * journey.change_cost * journey.step;
    if (fits || is_last) {
      choices.push_back({horizon, cost, cells});
      least = std::min(least, cost);
    }
    if (is_last || (fits && !is_affordable(n_changes * now * journey.change_cost)))
      break;
  }
  std::erase_if(choices, [&](const Choice &choice) { return !is_affordable(choice.cost); });
  const double fewest = std::ranges::min(choices, {}, &Choice::cells).cells;
  return std::ranges::find_if(
             choices,
             [&](const Choice &choice) { return choice.cells <= notably_smaller * fewest; })
      ->horizon;
}

} // namespace leapwave
