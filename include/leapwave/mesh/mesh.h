#pragma once

#include <leapwave/mesh/base_mesh.h>

#include <stdexcept>

namespace leapwave {

/// A plan lists a mesh's cells at a small part of its cost. They are 2:1 balanced across vertices,
/// whatever the number of ranks.
class MeshPlan {
public:
  /// Collective. Finds the coarsest cells that meet the rule and the wanted levels. Each list
  /// covers the domain, in any partition. Throws TooManyCells past the limit.
  explicit MeshPlan(const BaseMesh &base, const SplitRule &rule = {},
                    const std::vector<CellData> &wanted_levels = {});

  const BaseMesh &base() const { return *trees; }
  const Geometry &geometry() const { return trees->geometry(); }
  int dimension() const { return trees->dimension(); }

  /// Returns this rank's cells.
  const std::vector<Cell> &cells() const { return own_cells; }
  std::size_t n_cells() const { return own_cells.size(); }
  long n_global_cells() const { return n_all_cells; }

  /// Levels count from the base mesh.
  int level(const Cell &cell) const { return cell.level - trees->level(); }
  int finest_level() const { return deepest; }

  bool has_same_cells(const MeshPlan &other) const { return fingerprint == other.fingerprint; }

  /// Collective. Returns this rank's part of data that covers the domain.
  CellData fetch(CellData data) const { return leapwave::fetch(std::move(data), own_cells); }

protected:
  MeshPlan(std::vector<Cell> cells, const BaseMesh &base);

private:
  const BaseMesh *trees;
  std::vector<Cell> own_cells;
  long n_all_cells = 0;
  int deepest = 0;
  std::array<double, 4> fingerprint{};
};

/// A mesh owns a deal.II triangulation that never changes. All constructors are collective.
class Mesh : public MeshPlan {
public:
  /// Refines the trees' roots.
  explicit Mesh(const MeshPlan &plan);
  /// Adapts a copy of `old`, and moves `transferred` to the new cells.
  Mesh(const Mesh &old, const MeshPlan &plan, std::vector<CellwiseFunctions> &transferred);
  /// Repartitions so that each rank has an equal sum of weights.
  Mesh(const Mesh &other, const std::vector<int> &weights);

  const AnyTriangulation &triangulation() const { return *owned; }

private:
  Mesh(const std::shared_ptr<const AnyTriangulation> &triangulation, const BaseMesh &base);

  std::shared_ptr<const AnyTriangulation> owned;
};

struct TooManyCells : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Collective. Takes the finer of two meshes at each place.
Mesh overlay(const Mesh &first, const Mesh &second);

} // namespace leapwave
