#include "patches.h"

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/physics.h>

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
  LayoutBuilder(NumberedMesh &numbered, LayoutOptions given, SlotLayout &layout)
      : numbered(numbered), nodes(numbered.nodes), options(std::move(given)), layout(layout),
        dimension(numbered.mesh->dimension()), n(nodes.degree + 1), node_tiers(nodes.n_nodes),
        is_dirichlet(nodes.n_nodes), is_late(nodes.n_nodes),
        cell_groups(numbered.mesh->n_cells(), 1), order(*numbered.mesh) {
    LEAPWAVE_ASSERT(options.tiers.empty() || options.tiers.size() == cell_groups.size(),
                    "each cell has a tier");
    options.tiers.resize(numbered.mesh->n_cells());
    layout.n_components = numbered.medium.n_components();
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
    rearrange_lists([&](std::size_t place) { return order.cell(place); });
    classify_nodes();
    bundles = bundle_patches(numbered, order, options, cell_groups, layout.lanes);
    const auto mark_start = [&](int tier) {
      layout.bundle_starts.push_back({static_cast<Index>(layout.batches.size()),
                                      static_cast<Index>(layout.hanging_parts.size()), tier});
    };
    for (const Bundle &bundle : bundles) {
      mark_start(bundle.kind.tier);
      for (int patch = 0; patch < bundle.n_batches; ++patch)
        add_batch(bundle, patch);
    }
    mark_start(0);
    for (SlotLayout::Group &group : layout.groups) {
      accumulate_downwards(group.n_batches);
      accumulate_downwards(group.n_parts);
    }
    layout.groups[1].first_batch = layout.groups[0].n_batches[0];
    layout.groups[1].first_part = layout.groups[0].n_parts[0];
    Exchange(nodes.neighbours).maximum(node_tiers);
    assign_slots();
    make_room_for_components();
    renumber();
  }

private:
  /// While the layout is built, the cells' lists of nodes stand in the CellOrder.
  std::span<Index> nodes_of(std::size_t cell) {
    return std::span(nodes.cell_nodes)
        .subspan(order.place(cell) * nodes.nodes_per_cell, nodes.nodes_per_cell);
  }

  template <typename Source>
  void rearrange_lists(const Source &source_of) {
    if (order.is_the_meshs())
      return;
    std::vector<Index> lists;
    lists.reserve(nodes.cell_nodes.size());
    for (std::size_t i = 0; i < cell_groups.size(); ++i) {
      const std::span<const Index> list = nodes.of_cell(source_of(i));
      lists.insert(lists.end(), list.begin(), list.end());
    }
    nodes.cell_nodes = std::move(lists);
  }

  void raise(Index node, int tier) {
    node_tiers[node] = static_cast<std::uint8_t>(std::max<int>(node_tiers[node], tier));
  }

  /// A master's sum, and a shared node's, are complete only after the sweep.
  void finish_late(Index node) {
    is_late[node] = 1;
    raise(node, unfused_tier);
  }

  const PatchPattern &pattern(int width) {
    return patterns.try_emplace(width, dimension, nodes.degree, width).first->second;
  }

  void classify_nodes() {
    const Exchange exchange(nodes.neighbours);

    for (const Index node : exchange.shared())
      finish_late(node);
    for (std::size_t cell = 0; cell < cell_groups.size() && !nodes.neighbours.empty(); ++cell)
      if (std::ranges::any_of(nodes_of(cell), [&](Index i) { return node_tiers[i] > 0; }))
        cell_groups[cell] = 0;

    for (std::size_t cell = 0; cell < cell_groups.size(); ++cell) {
      if (options.tiers[cell] > 0)
        for (const Index node : nodes_of(cell))
          raise(node, options.tiers[cell]);
      for (int face = 0; face < 2 * dimension; ++face) {
        const auto kind = numbered.medium.boundary(numbered.mesh->cells()[cell], face);
        if (!kind || kind == BoundaryKind::neumann)
          continue;
        for (const int node : face_nodes[face]) {
          if (kind == BoundaryKind::dirichlet)
            is_dirichlet[nodes_of(cell)[node]] = 1;
          if (kind == BoundaryKind::absorbing || numbered.medium.has_dirichlet_values())
            raise(nodes_of(cell)[node], unfused_tier);
        }
      }
    }
    exchange.maximum(is_dirichlet);
  }

  /// Gives the nodes of a cell's hanging faces and edges numbers of their own.
  void detach_hanging_nodes(std::size_t cell, const PatchKind &kind) {
    const int code = nodes.hanging[cell], child = code & ((1 << dimension) - 1);
    const int faces = code >> dimension & ((1 << dimension) - 1), edges = code >> 2 * dimension;
    const std::vector<Index> listed(nodes_of(cell).begin(), nodes_of(cell).end());
    const auto detach = [&](const std::vector<int> &places, int part_dimension, int halves) {
      layout.hanging_parts.push_back({static_cast<Index>(layout.masters.size()), 0,
                                      static_cast<std::uint8_t>(part_dimension),
                                      static_cast<std::uint8_t>(halves)});
      ++layout.groups[kind.group].n_parts[kind.tier];
      for (const int place : places) {
        nodes_of(cell)[place] = static_cast<Index>(nodes.n_nodes + layout.masters.size());
        layout.masters.push_back(listed[place]);
        finish_late(listed[place]);
        node_tiers.push_back(static_cast<std::uint8_t>(std::max(kind.tier, unfused_tier)));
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

  void add_batch(const Bundle &bundle, int patch) {
    const PatchKind &kind = bundle.kind;
    const PatchPattern &places = pattern(kind.width);
    const int n_used = static_cast<int>(bundle.first_cells.size());
    const int skipped = patch * static_cast<int>(places.cells.size());
    layout.batches.push_back({kind.metric, static_cast<std::uint8_t>(kind.width),
                              kind.has_varying_mass, 0, 0, 0,
                              static_cast<Index>(layout.cell_at.size()), 0, layout.n_coefficients});
    layout.n_coefficients += std::size_t{1} * layout.lanes *
                             physics_of(numbered.medium)
                                 .entry_counts(kind.metric, dimension)
                                 .total(nodes.nodes_per_cell);
    ++layout.groups[kind.group].n_batches[kind.tier];
    for (const int offset : places.cells)
      for (int lane = 0; lane < layout.lanes; ++lane) {
        const int cell =
            lane < n_used ? order.cell(bundle.first_cells[lane] + skipped + offset) : -1;
        layout.cell_at.push_back(cell);
        if (cell >= 0 && nodes.hanging[cell] != 0)
          detach_hanging_nodes(cell, kind);
      }
  }

  /// An unused lane works on the first lane's nodes, with coefficients of zero.
  const Index *patch_nodes(std::size_t batch, int lane) {
    const int *cells = &layout.cell_at[layout.batches[batch].first_cell];
    return nodes_of(cells[cells[lane] >= 0 ? lane : 0]).data();
  }

  template <typename Visit>
  void for_each_rim_node(std::size_t batch, const Visit &visit) {
    const std::vector<int> &offsets = pattern(layout.batches[batch].width).rim_nodes;
    for (int lane = 0; lane < layout.lanes; ++lane)
      for (const Index *patch = patch_nodes(batch, lane); const int offset : offsets)
        visit(patch[offset]);
  }

  /// Gives slots side by side to the nodes inside a batch's patches, and to those inside its blocks
  /// that no later batch touches.
  void assign_joint_slots(const Bundle &bundle, std::size_t batch) {
    const PatchPattern &places = pattern(bundle.kind.width);
    const int tier = bundle.kind.tier;
    std::vector<const Index *> patches(bundle.first_cells.size());
    for (int lane = 0; lane < std::ssize(patches); ++lane)
      patches[lane] = patch_nodes(batch, lane);
    Index &count = layout.n_slots[tier];
    const auto assign = [&](int offset) {
      for (Index lane = 0; lane < patches.size(); ++lane)
        slots[patches[lane][offset]] = count + lane;
      count += layout.lanes;
    };
    if (!places.inner_nodes.empty() || bundle.n_batches > 1)
      count = aligned(count);
    layout.batches[batch].first_inner_slot = count;
    std::ranges::for_each(places.inner_nodes, assign);
    for (const int offset : places.rim_nodes)
      if (bundle.n_batches > 1 && std::ranges::all_of(patches, [&](const Index *patch) {
            const Index node = patch[offset];
            return ends_with(node, batch) && node_tiers[node] == tier;
          }))
        assign(offset);
  }

  bool ends_with(Index node, std::size_t batch) const {
    return node < nodes.n_nodes && last_batch[node] == batch && slots[node] == unassigned &&
           is_late[node] == 0;
  }

  /// Within a tier, nodes are ordered by the last bundle that touches them. The late ones follow.
  void assign_slots() {
    std::vector<Index> &counts = layout.n_slots;
    last_batch.resize(node_tiers.size());
    for (std::size_t batch = 0; batch < layout.batches.size(); ++batch)
      for_each_rim_node(batch, [&](Index node) { last_batch[node] = static_cast<Index>(batch); });
    slots.assign(node_tiers.size(), unassigned);
    for (std::size_t first = 0; const Bundle &bundle : bundles) {
      const std::size_t end = first + bundle.n_batches;
      for (std::size_t batch = first; batch < end; ++batch) {
        assign_joint_slots(bundle, batch);
        layout.batches[batch].finished_slots = counts[bundle.kind.tier];
      }
      for (; first < end; ++first)
        for_each_rim_node(first, [&](Index node) {
          if (ends_with(node, first))
            slots[node] = counts[node_tiers[node]]++;
        });
      layout.batches[end - 1].finished_slots = counts[bundle.kind.tier];
    }
    for (std::size_t node = 0; node < slots.size(); ++node)
      if (slots[node] == unassigned)
        slots[node] = counts[node_tiers[node]]++;

    for (Index &count : counts)
      count = aligned(count);
    accumulate_downwards(counts);
    for (std::size_t node = 0; node < slots.size(); ++node)
      slots[node] += counts[node_tiers[node] + 1];
    for (auto batch = layout.batches.begin(); const Bundle &bundle : bundles)
      for (int patch = 0; patch < bundle.n_batches; ++patch, ++batch) {
        batch->first_inner_slot += counts[bundle.kind.tier + 1];
        batch->finished_slots += counts[bundle.kind.tier + 1];
      }
  }

  void make_room_for_components() {
    const Index factor = layout.n_components;
    if (factor == 1)
      return;
    for (Index &slot : slots)
      slot = kernel::slot_after(0, slot, layout.lanes, factor);
    for (Index &count : layout.n_slots)
      count *= factor;
    for (kernel::Batch &batch : layout.batches)
      for (Index *slot : {&batch.first_inner_slot, &batch.finished_slots})
        *slot = *slot / slots_per_cache_line * slots_per_cache_line * factor;
  }

  void add_slots_of(std::size_t node, std::vector<Index> &list) const {
    for (int c = 0; c < layout.n_components; ++c)
      list.push_back(slots[node] + layout.offset(c));
  }

  /// The cells must list their slots already.
  void list_rim(std::size_t number) {
    kernel::Batch &batch = layout.batches[number];
    const PatchPattern &places = pattern(batch.width);
    batch.first_rim_index = layout.rim.size();
    apart.clear();
    for (std::size_t i = 0; i < places.rim_nodes.size(); ++i) {
      const std::size_t start = apart.size();
      apart.push_back(places.rim_points[i]);
      bool is_joint = true;
      for (int lane = 0; lane < layout.lanes; ++lane) {
        apart.push_back(patch_nodes(number, lane)[places.rim_nodes[i]]);
        is_joint = is_joint && apart.back() == apart[start + 1] + lane;
      }
      if (is_joint) {
        layout.rim.insert(layout.rim.end(), {apart[start], apart[start + 1]});
        apart.resize(start);
        ++batch.n_joint_points;
      }
    }
    layout.rim.insert(layout.rim.end(), apart.begin(), apart.end());
  }

  void renumber() {
    const auto to_slots = [&](auto &list) {
      for (Index &entry : list)
        entry = slots[entry];
    };
    to_slots(nodes.cell_nodes);
    for (std::size_t batch = 0; batch < layout.batches.size(); ++batch)
      list_rim(batch);
    layout.rim.shrink_to_fit();
    rearrange_lists([&](std::size_t cell) { return order.place(cell); });
    layout.cell_slots = std::move(nodes.cell_nodes);
    to_slots(layout.masters);
    for (kernel::HangingPart &part : layout.hanging_parts)
      part.first_slot = slots[nodes.n_nodes + part.first_master];
    layout.neighbours = nodes.neighbours;
    for (auto &neighbour : layout.neighbours) {
      std::ranges::stable_sort(neighbour.nodes, {}, [&](Index node) { return -node_tiers[node]; });
      for (const Index node : std::exchange(neighbour.nodes, {}))
        add_slots_of(node, neighbour.nodes);
    }
    if (nodes.degree == 1)
      layout.global_nodes.assign(layout.n_slots[0], -1);
    for (std::size_t node = 0; node < nodes.n_nodes; ++node) {
      if (node >= nodes.n_owned)
        add_slots_of(node, layout.foreign);
      if (is_dirichlet[node] != 0)
        add_slots_of(node, layout.dirichlet);
      for (int c = 0; c < layout.n_components && nodes.degree == 1; ++c)
        layout.global_nodes[slots[node] + layout.offset(c)] =
            nodes.global(node) * layout.n_components + c;
    }
  }

  const NumberedMesh &numbered;
  NodeNumbering &nodes;
  LayoutOptions options;
  SlotLayout &layout;
  int dimension, n;
  std::vector<std::vector<int>> face_nodes;
  std::map<int, PatchPattern> patterns;
  std::vector<std::uint8_t> node_tiers, is_dirichlet, is_late, cell_groups;
  CellOrder order;
  std::vector<Bundle> bundles;
  std::vector<Index> last_batch, slots;
  std::vector<Index> apart;
};

} // namespace

SlotLayout lay_out(NumberedMesh &numbered, const LayoutOptions &options) {
  SlotLayout layout;
  LayoutBuilder(numbered, options, layout).build();
  LEAPWAVE_ASSERT(std::ranges::is_sorted(layout.n_slots, std::greater()) &&
                      layout.n_slots.back() == 0,
                  "the slots of each tier and those above form a prefix");
  return layout;
}

} // namespace leapwave
