#include <leapwave/mesh/mesh.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/problem/limits.h>

#include <exception>

namespace leapwave {
namespace {

std::vector<Cell> planned_cells(const BaseMesh &base, const SplitRule &rule,
                                const std::vector<CellData> &wanted_levels) {
  std::vector<CellData> lists;
  const auto splits = [&](const Cell &cell) {
    for (const CellData &list : lists)
      for (auto [i, last] = list.overlapping(cell); i < last; ++i)
        if (list.values[i] > cell.level)
          return true;
    return base.is_always_split(cell) || (rule && rule(cell));
  };

  const int dimension = base.dimension();
  const double room = base.limit().n_cells - base.n_cells();
  double n_added = 0;
  std::exception_ptr failure;
  const auto guarded = [&](const Cell &cell) {
    try {
      if (failure || n_added > room || cell.level >= limits::deepest_level(dimension) ||
          !splits(cell))
        return false;
    } catch (...) {
      failure = std::current_exception();
      return false;
    }
    n_added += (1 << dimension) - 1;
    return true;
  };

  const auto make_rule = [&](const std::vector<Cell> &base_cells) -> SplitRule {
    for (const CellData &list : wanted_levels)
      lists.push_back(fetch(list, base_cells));
    return guarded;
  };
  return base.roots()->plan(base.level(), make_rule, [&] {
    parallel::together([&] {
      if (failure)
        std::rethrow_exception(failure);
    });
    if (parallel::sum(n_added) > room)
      throw TooManyCells(base.limit().remedy);
  });
}

std::shared_ptr<const AnyTriangulation> from_the_roots(const MeshPlan &plan) {
  const BaseMesh &base = plan.base();
  std::vector<CellwiseFunctions> none;
  return plan.n_global_cells() == base.coarse().n_cells() ? base.roots()
                                                          : base.roots()->adapted(plan, none);
}

/// Applies the finalizer of SplitMix64.
std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

} // namespace

MeshPlan::MeshPlan(const BaseMesh &base, const SplitRule &rule,
                   const std::vector<CellData> &wanted_levels)
    : MeshPlan(planned_cells(base, rule, wanted_levels), base) {}

MeshPlan::MeshPlan(std::vector<Cell> cells, const BaseMesh &base)
    : trees(&base), own_cells(std::move(cells)) {
  LEAPWAVE_ASSERT(std::ranges::is_sorted(own_cells, &Cell::starts_before),
                  "the cells follow the curve");
  // Sums of 16-bit pieces of a hash are exact, and so independent of the partition.
  for (const Cell &cell : own_cells) {
    std::uint64_t hash = scramble(std::uint64_t(cell.tree) << 32 | cell.corner[0]);
    hash = scramble(hash + (std::uint64_t(cell.corner[1]) << 32 | cell.corner[2]));
    hash = scramble(hash + cell.level + 1);
    for (int piece = 0; piece < 4; ++piece)
      fingerprint[piece] += static_cast<double>(hash >> 16 * piece & 0xffff);
    deepest = std::max(deepest, level(cell));
  }
  parallel::sum(fingerprint);
  n_all_cells = std::lround(parallel::sum(static_cast<double>(own_cells.size())));
  deepest = static_cast<int>(parallel::max(deepest));
}

Mesh::Mesh(const std::shared_ptr<const AnyTriangulation> &triangulation, const BaseMesh &base)
    : MeshPlan(triangulation->cells(), base), owned(triangulation) {}

Mesh::Mesh(const MeshPlan &plan) : Mesh(from_the_roots(plan), plan.base()) {
  LEAPWAVE_ASSERT(has_same_cells(plan), "a mesh has the cells of its plan");
}

Mesh::Mesh(const Mesh &old, const MeshPlan &plan, std::vector<CellwiseFunctions> &transferred)
    : Mesh(old.owned->adapted(plan, transferred), plan.base()) {
  LEAPWAVE_ASSERT(has_same_cells(plan), "a mesh has the cells of its plan");
}

Mesh::Mesh(const Mesh &other, const std::vector<int> &weights)
    : Mesh(other.owned->repartitioned(weights, other.geometry()), other.base()) {
  LEAPWAVE_ASSERT(weights.size() == other.n_cells(), "each cell has a weight");
}

Mesh overlay(const Mesh &first, const Mesh &second) {
  std::vector<CellwiseFunctions> none;
  return {
      second,
      MeshPlan(first.base(), {}, {with_own_levels(first.cells()), with_own_levels(second.cells())}),
      none};
}

} // namespace leapwave
