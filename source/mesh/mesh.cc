#include <leapwave/base/parallel.h>
#include <leapwave/mesh/mesh.h>

#include <algorithm>
#include <exception>

namespace leapwave {
namespace {

std::unique_ptr<Forest> refined(const Domain &domain, const Forest::SplitRule &rule) {
  const int dimension = domain.dimension();
  const double n_base_cells =
      std::ldexp(domain.coarse.n_cells(), dimension * domain.coarse.base_level);
  const double room = domain.cell_limit - n_base_cells;
  double n_added = 0;
  std::exception_ptr failure;
  std::unique_ptr<Forest> forest = domain.base->copy();
  forest->refine([&](const Cell &cell) {
    try {
      if (failure || n_added > room || cell.level >= limits::deepest_level(dimension) ||
          !rule(cell))
        return false;
    } catch (...) {
      failure = std::current_exception();
      return false;
    }
    n_added += (1 << dimension) - 1;
    return true;
  });
  parallel::together([&] {
    if (failure)
      std::rethrow_exception(failure);
  });
  n_added = parallel::sum(n_added);
  if (n_added > room)
    throw TooManyCells(describe_cell_limit(domain));
  if (n_added > 0)
    forest->balance();
  forest->partition(nullptr);
  return forest;
}

std::unique_ptr<Forest> refined(const Domain &domain, const std::vector<CellData> &wanted_levels,
                                const Forest::SplitRule &rule) {
  const Mesh base(domain);
  std::vector<CellData> lists;
  lists.reserve(wanted_levels.size());
  for (const CellData &list : wanted_levels)
    lists.push_back(base.fetch(list));
  return refined(domain, [&](const Cell &cell) {
    for (const CellData &list : lists)
      for (auto [i, last] = list.overlapping(cell); i < last; ++i)
        if (list.values[i] > cell.level)
          return true;
    return rule && rule(cell);
  });
}

std::unique_ptr<Forest> repartitioned(const Forest &forest, const std::vector<int> &weights) {
  std::unique_ptr<Forest> result = forest.copy();
  result->partition(&weights);
  return result;
}

/// The finalizer of SplitMix64.
std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

} // namespace

Mesh::Mesh(const Domain &domain) : Mesh(domain, domain.base->copy()) {}

Mesh::Mesh(const Domain &domain, const Forest::SplitRule &rule)
    : Mesh(domain, refined(domain, rule)) {}

Mesh::Mesh(const Domain &domain, const std::vector<CellData> &wanted_levels,
           const Forest::SplitRule &rule)
    : Mesh(domain, refined(domain, wanted_levels, rule)) {}

Mesh::Mesh(const Mesh &other, const std::vector<int> &weights)
    : Mesh(other.domain(), repartitioned(other.forest(), weights)) {}

Mesh::Mesh(const Domain &domain, std::unique_ptr<Forest> forest)
    : common(&domain), trees(std::move(forest)), own_cells(trees->cells()) {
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

CellData with_own_levels(std::vector<Cell> cells) {
  CellData data{1, std::move(cells), {}};
  for (const Cell &cell : data.cells)
    data.values.push_back(cell.level);
  return data;
}

Mesh overlay(const Mesh &first, const Mesh &second) {
  return {first.domain(), {with_own_levels(first.cells()), with_own_levels(second.cells())}};
}

} // namespace leapwave
