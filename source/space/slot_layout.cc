#include "patches.h"

#include <leapwave/base/parallel.h>

#include <map>

namespace leapwave {
namespace {

constexpr Index unassigned = ~Index{0};
constexpr Index slots_per_cache_line = 8;

Index aligned(Index slot) {
  return (slot + slots_per_cache_line - 1) / slots_per_cache_line * slots_per_cache_line;
}

/// Turns counts by tier into counts of all from each tier up.
template <typename T>
void accumulate_downwards(std::vector<T> &counts) {
  for (std::size_t tier = counts.size() - 1; tier-- > 0;)
    counts[tier] += counts[tier + 1];
}

/// Fills a layout with node numbers first. Hanging nodes get numbers after the true ones. Once each
/// node has its slot, all lists are renumbered.
class LayoutBuilder {
public:
  LayoutBuilder(Skeleton &skeleton, LayoutOptions given, SlotLayout &layout)
      : skeleton(skeleton), nodes(skeleton.nodes), options(std::move(given)), layout(layout),
        dimension(skeleton.mesh->dimension()), n(nodes.degree + 1), node_tiers(nodes.n_nodes),
        is_dirichlet(nodes.n_nodes), cell_groups(skeleton.mesh->n_cells(), 1) {
    options.tiers.resize(skeleton.mesh->n_cells());
    int highest = unfused_tier;
    for (const int tier : options.tiers)
      highest = std::max(highest, tier);
    const auto n_tiers = static_cast<std::size_t>(parallel::max(highest)) + 2;
    layout.n_slots.resize(n_tiers);
    for (SlotLayout::Group &group : layout.groups)
      group.n_batches = group.n_parts = std::vector<std::size_t>(n_tiers);
    for (int face = 0; face < 2 * dimension; ++face)
      face_nodes.push_back(points_on_face(dimension, n, face));
  }

  void build() {
    classify_nodes();
    bundles = bundle_patches(skeleton, options, cell_groups, layout.lanes);
    for (const PatchBundle &bundle : bundles)
      add_batch(bundle);
    for (SlotLayout::Group &group : layout.groups) {
      accumulate_downwards(group.n_batches);
      accumulate_downwards(group.n_parts);
    }
    layout.groups[1].first_batch = layout.groups[0].n_batches[0];
    layout.groups[1].first_part = layout.groups[0].n_parts[0];
    Exchange(nodes.neighbours).maximum(node_tiers);
    assign_slots();
    renumber();
  }

private:
  Index *nodes_of(std::size_t cell) { return &nodes.cell_nodes[cell * nodes.nodes_per_cell]; }

  void raise(Index node, int tier) {
    node_tiers[node] = static_cast<std::uint8_t>(std::max<int>(node_tiers[node], tier));
  }

  const PatchPattern &pattern(int width) {
    return patterns.try_emplace(width, dimension, nodes.degree, width).first->second;
  }

  void classify_nodes() {
    const Exchange exchange(nodes.neighbours);
    const Domain &domain = skeleton.mesh->domain();
    for (const Index node : exchange.shared())
      raise(node, unfused_tier);
    for (std::size_t cell = 0; cell < cell_groups.size() && !nodes.neighbours.empty(); ++cell)
      if (std::ranges::any_of(nodes.of_cell(cell), [&](Index i) { return node_tiers[i] > 0; }))
        cell_groups[cell] = 0;
    const bool has_values = !domain.parameters.boundary.dirichlet_value.is_zero();
    for (std::size_t cell = 0; cell < cell_groups.size(); ++cell) {
      if (options.tiers[cell] > 0)
        for (const Index node : nodes.of_cell(cell))
          raise(node, options.tiers[cell]);
      for (int face = 0; face < 2 * dimension; ++face) {
        const auto kind = domain.medium.boundary(skeleton.mesh->cells()[cell], face);
        if (!kind || kind == BoundaryKind::neumann)
          continue;
        for (const int node : face_nodes[face]) {
          if (kind == BoundaryKind::dirichlet)
            is_dirichlet[nodes_of(cell)[node]] = 1;
          if (kind == BoundaryKind::absorbing || has_values)
            raise(nodes_of(cell)[node], unfused_tier);
        }
      }
    }
    exchange.maximum(is_dirichlet);
  }

  /// Gives the nodes of a cell's hanging faces and edges numbers of their own.
  void detach_hanging_nodes(std::size_t cell, const PatchBundle &bundle) {
    const int code = nodes.hanging[cell], child = code & ((1 << dimension) - 1);
    const int faces = code >> dimension & ((1 << dimension) - 1), edges = code >> 2 * dimension;
    const std::vector<Index> listed(nodes_of(cell), nodes_of(cell) + nodes.nodes_per_cell);
    const auto detach = [&](const std::vector<int> &places, int part_dimension, int halves) {
      layout.hanging_parts.push_back({static_cast<Index>(layout.masters.size()), 0,
                                      static_cast<std::uint8_t>(part_dimension),
                                      static_cast<std::uint8_t>(halves)});
      ++layout.groups[bundle.group].n_parts[bundle.tier];
      for (const int place : places) {
        nodes_of(cell)[place] = static_cast<Index>(nodes.n_nodes + layout.masters.size());
        layout.masters.push_back(listed[place]);
        raise(listed[place], unfused_tier);
        node_tiers.push_back(static_cast<std::uint8_t>(std::max(bundle.tier, unfused_tier)));
      }
    };
    for (int d = 0; d < dimension; ++d) {
      const int below = (1 << d) - 1;
      if ((faces >> d & 1) != 0)
        detach(face_nodes[2 * d + (child >> d & 1)], dimension - 1,
               (child & below) | (child >> 1 & ~below));
      if ((edges >> d & 1) != 0 && (faces & ~(1 << d)) == 0) {
        std::vector<int> places(n);
        for (int i = 0; i < n; ++i)
          for (int e = 0; e < dimension; ++e)
            places[i] += (e == d ? i : (child >> e & 1) * (n - 1)) * power(n, e);
        detach(places, 1, child >> d & 1);
      }
    }
  }

  void add_batch(const PatchBundle &bundle) {
    const PatchPattern &places = pattern(bundle.width);
    const int n_used = static_cast<int>(bundle.first_cells.size());
    layout.batches.push_back({bundle.metric, static_cast<std::uint8_t>(bundle.width), 0, 0,
                              static_cast<Index>(layout.cell_at.size()), layout.rim.size(), 0});
    ++layout.groups[bundle.group].n_batches[bundle.tier];
    for (const int offset : places.cells)
      for (int lane = 0; lane < layout.lanes; ++lane) {
        const int cell = lane < n_used ? bundle.first_cells[lane] + offset : -1;
        layout.cell_at.push_back(cell);
        if (cell >= 0 && nodes.hanging[cell] != 0)
          detach_hanging_nodes(cell, bundle);
      }
    // An unused lane works on the first lane's nodes, with coefficients of zero.
    for (const int offset : places.rim_nodes)
      for (int lane = 0; lane < layout.lanes; ++lane)
        layout.rim.push_back(nodes_of(bundle.first_cells[lane < n_used ? lane : 0])[offset]);
  }

  std::span<const Index> rim_of(std::size_t batch) {
    return {&layout.rim[layout.batches[batch].first_rim_index],
            pattern(layout.batches[batch].width).rim_nodes.size() * layout.lanes};
  }

  /// Within a tier, nodes are ordered by the last batch that touches them.
  void assign_slots() {
    std::vector<Index> &counts = layout.n_slots;
    std::vector<Index> last_batch(node_tiers.size());
    for (std::size_t batch = 0; batch < bundles.size(); ++batch)
      for (const Index node : rim_of(batch))
        last_batch[node] = static_cast<Index>(batch);
    slots.assign(node_tiers.size(), unassigned);
    for (std::size_t batch = 0; batch < bundles.size(); ++batch) {
      const PatchBundle &bundle = bundles[batch];
      const std::vector<int> &inner_nodes = pattern(bundle.width).inner_nodes;
      Index &count = counts[bundle.tier];
      if (!inner_nodes.empty())
        count = aligned(count);
      layout.batches[batch].first_inner_slot = count;
      for (const int offset : inner_nodes) {
        for (std::size_t lane = 0; lane < bundle.first_cells.size(); ++lane)
          slots[nodes_of(bundle.first_cells[lane])[offset]] = count + static_cast<Index>(lane);
        count += layout.lanes;
      }
      for (const Index node : rim_of(batch))
        if (node < nodes.n_nodes && last_batch[node] == batch && slots[node] == unassigned)
          slots[node] = counts[node_tiers[node]]++;
      layout.batches[batch].finished_slots = counts[0];
    }
    for (std::size_t node = 0; node < slots.size(); ++node)
      if (slots[node] == unassigned)
        slots[node] = counts[node_tiers[node]]++;

    for (Index &count : counts)
      count = aligned(count);
    accumulate_downwards(counts);
    for (std::size_t node = 0; node < slots.size(); ++node)
      slots[node] += counts[node_tiers[node] + 1];
    for (std::size_t batch = 0; batch < bundles.size(); ++batch) {
      layout.batches[batch].first_inner_slot += counts[bundles[batch].tier + 1];
      layout.batches[batch].finished_slots += counts[unfused_tier];
    }
  }

  void renumber() {
    const auto to_slots = [&](auto &list) {
      for (Index &entry : list)
        entry = slots[entry];
    };
    layout.cell_slots = std::move(nodes.cell_nodes);
    to_slots(layout.cell_slots);
    to_slots(layout.rim);
    to_slots(layout.masters);
    for (kernel::HangingPart &part : layout.hanging_parts)
      part.first_slot = slots[nodes.n_nodes + part.first_master];
    layout.neighbours = nodes.neighbours;
    for (auto &neighbour : layout.neighbours) {
      std::ranges::stable_sort(neighbour.nodes, {}, [&](Index node) { return -node_tiers[node]; });
      to_slots(neighbour.nodes);
    }
    if (nodes.degree == 1)
      layout.global_nodes.assign(layout.n_slots[0], -1);
    for (std::size_t node = 0; node < nodes.n_nodes; ++node) {
      if (node >= nodes.n_owned)
        layout.foreign.push_back(slots[node]);
      if (is_dirichlet[node] != 0)
        layout.dirichlet.push_back(slots[node]);
      if (nodes.degree == 1)
        layout.global_nodes[slots[node]] = nodes.global(node);
    }
  }

  const Skeleton &skeleton;
  NodeNumbering &nodes;
  LayoutOptions options;
  SlotLayout &layout;
  int dimension, n;
  std::vector<std::vector<int>> face_nodes;
  std::map<int, PatchPattern> patterns;
  std::vector<std::uint8_t> node_tiers, is_dirichlet, cell_groups;
  std::vector<PatchBundle> bundles;
  std::vector<Index> slots;
};

} // namespace

SlotLayout::SlotLayout(Skeleton &skeleton, const LayoutOptions &options) {
  LayoutBuilder(skeleton, options, *this).build();
}

} // namespace leapwave
