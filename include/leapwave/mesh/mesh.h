#pragma once

#include <leapwave/mesh/domain.h>

namespace leapwave {

/// Cells in the order of the space-filling curve, each with the same number of values.
struct CellData {
  std::size_t values_per_cell = 0;
  std::vector<Cell> cells;
  std::vector<double> values;

  const double *of(std::size_t cell) const { return values.data() + cell * values_per_cell; }
  /// The range of the cells that overlap `cell`: one that contains it, or those inside it.
  std::pair<std::size_t, std::size_t> overlapping(const Cell &cell) const;
};

/// One mesh of a run: a refinement of the base mesh, 2:1 balanced across vertices, whatever the
/// number of ranks. It never changes. All constructors are collective.
class Mesh {
public:
  /// The base mesh.
  explicit Mesh(const Domain &domain);
  /// Splits the cells of the base mesh, and their children, for as long as the rule says so.
  /// Throws TooManyCells past the domain's limit.
  Mesh(const Domain &domain, const Forest::SplitRule &rule);
  /// The coarsest mesh whose cells are at least as deep as the value given with each cell that they
  /// overlap. Each list covers the domain, spread over the ranks in any way. A rule may ask for
  /// more.
  Mesh(const Domain &domain, const std::vector<CellData> &wanted_levels,
       const Forest::SplitRule &rule = {});
  /// The same cells, with each rank getting an equal sum of weights.
  Mesh(const Mesh &other, const std::vector<int> &weights);

  const Domain &domain() const { return *common; }
  int dimension() const { return common->dimension(); }
  const Forest &forest() const { return *trees; }

  /// This rank's cells.
  const std::vector<Cell> &cells() const { return own_cells; }
  std::size_t n_cells() const { return own_cells.size(); }
  long n_global_cells() const { return n_all_cells; }
  /// Counted from the base mesh.
  int level(const Cell &cell) const { return cell.level - common->coarse.base_level; }
  int finest_level() const { return deepest; }

  bool has_same_cells(const Mesh &other) const { return fingerprint == other.fingerprint; }

  /// Collective. From data that covers the domain, the part that overlaps this rank's cells.
  CellData fetch(CellData data) const;

private:
  Mesh(const Domain &domain, std::unique_ptr<Forest> forest);

  const Domain *common;
  std::unique_ptr<Forest> trees;
  std::vector<Cell> own_cells;
  long n_all_cells = 0;
  int deepest = 0;
  std::array<double, 4> fingerprint{};
};

struct TooManyCells : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The cells with their own levels, as Mesh's constructor takes them.
CellData with_own_levels(std::vector<Cell> cells);

/// The finer of two meshes at each place.
Mesh overlay(const Mesh &first, const Mesh &second);

} // namespace leapwave
