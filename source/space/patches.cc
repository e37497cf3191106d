#include "patches.h"

#include <bit>
#include <map>
#include <tuple>
#include <utility>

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

struct Patch {
  PatchKind kind;
  int first_cell;
};

std::vector<Patch> find_patches(const Skeleton &skeleton, const LayoutOptions &options,
                                const std::vector<std::uint8_t> &groups) {
  std::vector<Patch> patches;
  for (std::size_t first = 0; first < groups.size();) {
    const int width = patch_width(skeleton, options, first);
    const int n_cells = power(width, skeleton.mesh->dimension());
    patches.push_back({{*std::min_element(&groups[first], &groups[first] + n_cells),
                        options.tiers[first], width, skeleton.media[first].metric},
                       static_cast<int>(first)});
    first += n_cells;
  }
  return patches;
}

/// The largest cube of equal patches that starts with this one has 2^depth of them a side.
int block_depth(const Skeleton &skeleton, std::span<const Patch> patches) {
  // Eight lanes of three vectors stay in the second-level cache.
  constexpr int most_block_nodes = 4096;
  const int dimension = skeleton.mesh->dimension(), width = patches[0].kind.width;
  const Cell &corner = skeleton.mesh->cells()[patches[0].first_cell];
  const auto is_alike = [&](const Patch &other) {
    return other.kind == patches[0].kind &&
           skeleton.mesh->cells()[other.first_cell].level == corner.level;
  };
  for (int depth = 0;; ++depth) {
    const int level = corner.level - std::countr_zero<unsigned>(width) - depth - 1;
    const std::size_t n_patches = 1U << (depth + 1) * dimension;
    if (level < 0 || corner.ancestor(level).corner != corner.corner || n_patches > patches.size() ||
        power(width * skeleton.nodes.degree << (depth + 1), dimension) > most_block_nodes ||
        !std::ranges::all_of(patches.first(n_patches), is_alike))
      return depth;
  }
}

} // namespace

std::vector<Bundle> bundle_patches(const Skeleton &skeleton, const LayoutOptions &options,
                                   const std::vector<std::uint8_t> &groups, int lanes) {
  const int dimension = skeleton.mesh->dimension();
  const std::vector<Patch> patches = find_patches(skeleton, options, groups);
  // Each block's first cell, by kind and falling depth.
  std::map<std::pair<PatchKind, int>, std::vector<int>> blocks;
  for (std::span rest(patches); !rest.empty();) {
    const int depth = block_depth(skeleton, rest);
    blocks[{rest[0].kind, -depth}].push_back(rest[0].first_cell);
    rest = rest.subspan(1U << depth * dimension);
  }
  std::vector<Bundle> bundles;
  for (auto &[key, first_cells] : blocks) {
    const PatchKind &kind = key.first;
    const int depth = -key.second;
    std::ranges::sort(first_cells);
    // Blocks that would leave lanes unused fall apart into smaller ones.
    while (depth > 0 && first_cells.size() % lanes != 0) {
      for (int child = 0; child < 1 << dimension; ++child)
        blocks[{kind, 1 - depth}].push_back(first_cells.back() +
                                            child * power(kind.width << (depth - 1), dimension));
      first_cells.pop_back();
    }
    for (auto next = first_cells.begin(); next != first_cells.end();) {
      const auto end = std::ranges::next(next, lanes, first_cells.end());
      bundles.push_back({kind, 1 << depth * dimension, {std::exchange(next, end), end}});
    }
  }
  std::ranges::sort(bundles, {}, [](const Bundle &bundle) {
    return std::tuple(bundle.kind.group, -bundle.kind.tier, bundle.first_cells[0]);
  });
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
    if (on_rim)
      rim_points.push_back(point);
    (on_rim ? rim_nodes : inner_nodes)
        .push_back(place_on_curve(dimension, place) * power(degree + 1, dimension) + node);
  }
}

} // namespace leapwave
