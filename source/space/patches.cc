#include "patches.h"

#include <map>
#include <tuple>

namespace leapwave {
namespace {

int place_on_curve(int dimension, const std::array<int, 3> &place) {
  int number = 0;
  for (int bit = 0; bit < 3; ++bit)
    for (int d = 0; d < dimension; ++d)
      number |= (place[d] >> bit & 1) << (bit * dimension + d);
  return number;
}

/// The widest cube of equal siblings that starts with this cell.
int patch_width(const Skeleton &skeleton, const LayoutOptions &options, std::size_t first) {
  const std::vector<Cell> &cells = skeleton.mesh->cells();
  const Cell &corner = cells[first];
  const CellMedium &medium = skeleton.media[first];
  const auto is_alike = [&](std::size_t i) {
    const CellMedium &other = skeleton.media[i];
    return i < cells.size() && cells[i].level == corner.level &&
           other.metric == kernel::Metric::constant && other.mean.speed == medium.mean.speed &&
           other.mean.weight == medium.mean.weight && options.tiers[i] == options.tiers[first];
  };
  int width = 1;
  std::size_t n_alike = 0;
  for (int up = 1; options.form_patches && up <= corner.level; ++up, width *= 2) {
    const std::size_t n_needed = 1U << up * skeleton.mesh->dimension();
    if (2 * width * skeleton.nodes.degree > kernel::max_patch_intervals ||
        corner.ancestor(corner.level - up).corner != corner.corner ||
        first + n_needed > cells.size())
      break;
    while (n_alike < n_needed && is_alike(first + n_alike))
      ++n_alike;
    if (n_alike < n_needed)
      break;
  }
  return width;
}

} // namespace

std::vector<PatchBundle> bundle_patches(const Skeleton &skeleton, const LayoutOptions &options,
                                        const std::vector<std::uint8_t> &groups, int lanes) {
  std::vector<PatchBundle> bundles;
  std::map<std::tuple<int, int, int, kernel::Metric>, std::size_t> unfilled;
  for (std::size_t first = 0; first < groups.size();) {
    const int width = patch_width(skeleton, options, first), tier = options.tiers[first];
    const int n_cells = power(width, skeleton.mesh->dimension());
    const int group = *std::min_element(&groups[first], &groups[first] + n_cells);
    const kernel::Metric metric = skeleton.media[first].metric;
    const auto [entry, is_new] = unfilled.try_emplace({group, tier, width, metric}, bundles.size());
    if (is_new)
      bundles.push_back({group, tier, width, metric, {}});
    std::vector<int> &first_cells = bundles[entry->second].first_cells;
    first_cells.push_back(static_cast<int>(first));
    if (std::ssize(first_cells) == lanes)
      unfilled.erase(entry);
    first += n_cells;
  }
  std::ranges::stable_sort(
      bundles, {}, [](const PatchBundle &bundle) { return std::pair(bundle.group, -bundle.tier); });
  return bundles;
}

PatchPattern::PatchPattern(int dimension, int degree, int width) {
  for (int cell = 0; cell < power(width, dimension); ++cell)
    cells.push_back(
        place_on_curve(dimension, {cell % width, cell / width % width, cell / (width * width)}));
  const int side = width * degree + 1;
  for (int point = 0; point < power(side, dimension); ++point) {
    std::array<int, 3> place{};
    int node = 0;
    bool on_rim = false;
    for (int d = 0; d < dimension; ++d) {
      const int i = point / power(side, d) % side;
      place[d] = std::min(i / degree, width - 1);
      node += (i - place[d] * degree) * power(degree + 1, d);
      on_rim = on_rim || i == 0 || i == side - 1;
    }
    (on_rim ? rim_nodes : inner_nodes)
        .push_back(place_on_curve(dimension, place) * power(degree + 1, dimension) + node);
  }
}

} // namespace leapwave
