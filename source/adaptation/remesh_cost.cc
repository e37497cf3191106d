#include <leapwave/adaptation/remesh_cost.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace leapwave {
namespace {

/// Building a mesh takes these shares of a change's cost.
constexpr double entering_share = 0.5, first_share = 0.35;
/// A shorter-lived mesh that costs no more must be smaller by this factor.
constexpr double notably_smaller = 1.3;
/// The search ends where a mesh would last less than this share of a change's cost.
constexpr double shortest_share = 0.1;
/// A count of cells may be off by this share.
constexpr double noise_share = 0.05;

} // namespace

double best_horizon(const RemeshCostModel &model) {
  const double n_steps = model.remaining / model.step;
  const double now = model.n_cells(0), at_the_end = model.n_cells(model.remaining);
  struct Choice {
    double horizon, cost, cells;
  };
  std::vector<Choice> choices;
  double least = HUGE_VAL;
  const auto is_affordable = [&](double cost) { return cost <= least + model.negligible_cost; };
  for (double n_meshes = std::ceil(model.remaining / model.longest - 1e-6);;
       n_meshes = std::ceil(1.4 * n_meshes)) {
    const double horizon = model.remaining / n_meshes;
    const double cells = n_meshes == 1 ? at_the_end : model.n_cells(horizon);
    const double active = (now + 4 * model.n_cells(horizon / 2) + cells) / 6;
    // A front that spreads makes the later meshes larger than this one.
    const double noise = noise_share * now;
    const double growth =
        std::max(1., (noise + (at_the_end - now) / n_meshes) / (noise + std::max(cells - now, 0.)));
    const double behind = model.lingers ? at_the_end * (1 - 1 / n_meshes) / 2 : 0;
    const double n_changes = n_meshes - 1 + (model.is_first ? first_share : entering_share);
    const double cost = (growth * active + behind) * n_steps +
                        (growth * cells + behind) * n_changes * model.change_cost;
    const bool fits = cells <= model.most_cells;
    const bool is_last = horizon < shortest_share * model.change_cost * model.step;
    if (fits || is_last) {
      choices.push_back({horizon, cost, cells});
      least = std::min(least, cost);
    }
    if (is_last || (fits && !is_affordable(n_changes * now * model.change_cost)))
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
