#include "patches.h"

#include <bit>
#include <limits>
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

struct Patch {
  PatchKind kind;
  int first_cell;
};

struct PatchFinder {
  const NumberedMesh &numbered;
  const CellOrder &order;
  const LayoutOptions &options;
  const std::vector<Cell> &cells = order.names();
  const int dimension = numbered.mesh->dimension(), degree = numbered.nodes.degree;

  /// Tells whether cells of one level from here on would fill a cube of 2^depth a side.
  bool starts_cube(std::size_t first, int depth) const {
    const Cell &corner = cells[first];
    const std::size_t last = first + (1U << depth * dimension) - 1;
    if (depth > corner.level || last >= cells.size())
      return false;
    const Cell cube = corner.ancestor(corner.level - depth);
    return cube.corner == corner.corner && cube.contains(cells[last]);
  }

  int patch_width(std::size_t first) const {
    const int own = order.cell(first);
    const auto is_alike = [&](std::size_t place) {
      const int other = order.cell(place);
      return cells[place].level == cells[first].level &&
             options.tiers[other] == options.tiers[own] &&
             numbered.media[other].can_share_a_patch_with(numbered.media[own]);
    };
    int width = 1;
    std::size_t n_alike = 0;
    for (int depth = 1; options.form_patches; ++depth, width *= 2) {
      const std::size_t n_needed = 1U << depth * dimension;
      if (2 * width * degree > kernel::max_patch_intervals || !starts_cube(first, depth))
        break;
      while (n_alike < n_needed && is_alike(first + n_alike))
        ++n_alike;
      if (n_alike < n_needed)
        break;
    }
    return width;
  }

  std::vector<Patch> find_patches(const std::vector<std::uint8_t> &groups) const {
    std::vector<Patch> patches;
    for (std::size_t first = 0; first < groups.size();) {
      const int width = patch_width(first), cell = order.cell(first);
      const CellMedium &medium = numbered.media[cell];
      Patch &patch = patches.emplace_back(
          Patch{{1, options.tiers[cell], width, medium.metric,
                 !medium.is_uniform || medium.metric != kernel::Metric::constant},
                static_cast<int>(first)});
      for (const std::size_t end = first + power(width, dimension); first < end; ++first)
        patch.kind.group = std::min<int>(patch.kind.group, groups[order.cell(first)]);
    }
    return patches;
  }

  int n_nodes(const PatchKind &kind, int depth) const {
    return power(kind.width * degree << depth, dimension);
  }

  bool is_too_large(const PatchKind &kind, int depth) const {
    // Eight lanes of three vectors stay in the second-level cache.
    constexpr int most_nodes = 4096;
    // A block is activated as a whole, so it should be narrow against the wave's path.
    constexpr int most_block_nodes = 1024, widest_side_to_sleep = 32;
    return n_nodes(kind, depth) > most_nodes ||
           (options.distance_from_start && n_nodes(kind, depth) > most_block_nodes &&
            (kind.width * degree << depth) > widest_side_to_sleep);
  }

  /// The largest cube of equal patches that starts with this one has 2^depth of them a side.
  int block_depth(std::span<const Patch> patches) const {
    const auto [kind, first] = patches[0];
    const auto is_alike = [&, kind = kind, level = cells[first].level](const Patch &other) {
      return other.kind == kind && cells[other.first_cell].level == level;
    };
    int depth = 1;
    for (;; ++depth) {
      const std::size_t n_patches = 1U << depth * dimension;
      if (is_too_large(kind, depth) || n_patches > patches.size() ||
          !starts_cube(first, std::countr_zero<unsigned>(kind.width) + depth) ||
          !std::ranges::all_of(patches.first(n_patches), is_alike))
        return depth - 1;
    }
  }

  /// Measures a block's distance from the wave's start in its own widths. Small blocks gain too
  /// little from that order to give up their neighbours in the cache.
  int ring_of(const PatchKind &kind, int depth, int first) const {
    constexpr int least_block_nodes = 400;
    if (!options.distance_from_start || depth == 0 || n_nodes(kind, depth) < least_block_nodes)
      return std::numeric_limits<int>::max();
    const int side = kind.width << depth, n_cells = power(side, dimension);
    const Cell &middle =
        numbered.mesh->cells()[order.cell(first + n_cells - std::max(n_cells >> dimension, 1))];
    const Geometry &geometry = numbered.mesh->geometry();
    constexpr double rings_per_block = 2, most_rings = 1e6;
    return static_cast<int>(std::min(
        most_rings, rings_per_block * options.distance_from_start(geometry.map(middle, Point{})) /
                        (side * geometry.shortest_edge(middle))));
  }
};

} // namespace

std::vector<Bundle> bundle_patches(const NumberedMesh &numbered, const CellOrder &order,
                                   const LayoutOptions &options,
                                   const std::vector<std::uint8_t> &groups, int lanes) {
  const int dimension = numbered.mesh->dimension();
  const PatchFinder finder{numbered, order, options};
  const std::vector<Patch> patches = finder.find_patches(groups);

  // Blocks list their ring and first cell, by kind and falling depth.
  using Block = std::pair<int, int>;
  std::map<std::pair<PatchKind, int>, std::vector<Block>> blocks;
  const auto add_block = [&](const PatchKind &kind, int depth, int first) {
    blocks[{kind, -depth}].emplace_back(finder.ring_of(kind, depth, first), first);
  };
  for (std::span rest(patches); !rest.empty();) {
    const int depth = finder.block_depth(rest);
    add_block(rest[0].kind, depth, rest[0].first_cell);
    rest = rest.subspan(1U << depth * dimension);
  }

  std::vector<Bundle> bundles;
  for (auto &[key, list] : blocks) {
    const PatchKind &kind = key.first;
    const int depth = -key.second;
    std::ranges::sort(list);
    // Blocks that would leave lanes unused fall apart into smaller ones.
    while (depth > 0 && list.size() % lanes != 0) {
      for (int child = 0; child < 1 << dimension; ++child)
        add_block(kind, depth - 1,
                  list.back().second + child * power(kind.width << (depth - 1), dimension));
      list.pop_back();
    }
    for (std::size_t i = 0; i < list.size(); ++i) {
      if (i % lanes == 0)
        bundles.push_back({kind, 1 << depth * dimension, {}});
      bundles.back().first_cells.push_back(list[i].second);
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
