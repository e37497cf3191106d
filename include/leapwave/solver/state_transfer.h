#pragma once

#include <leapwave/solver/solution.h>
#include <leapwave/space/mesh_pair.h>

namespace leapwave {

/// This takes a run's solutions to another mesh or Δt. The new mesh comes into being with the
/// states on it, as deal.II's SolutionTransfer has it; the solutions on that mesh are built and
/// started afterwards. All calls are collective.
class StateTransfer {
public:
  /// `plan` is null to keep the cells. `synchronized` has a state for each of the old solutions, or
  /// is empty for their own. Both must outlive this.
  StateTransfer(Solutions &old, double time, const MeshPlan *plan,
                std::span<const State> synchronized = {});

  const std::shared_ptr<const Mesh> &mesh() const { return new_mesh; }

  /// Returns the started solutions. The discretization may spread mesh() over the ranks in any way.
  std::shared_ptr<Solutions> finish(const Discretization &discretization);

private:
  /// The companion always has the elliptic transfer. With the same cells it is Δt that changes,
  /// which only `synchronized` follows.
  TransferKind transfer_of(std::size_t number) const;
  State departing_state(Solution &solution, std::size_t number) const;
  void correct(const Solution &from, const Solution &to, const MeshPair &pair, const State &before,
               State &after) const;

  Solutions &old;
  double time;
  const PlacedShot &shot = old.main().shot;
  std::span<const State> given;
  bool changes_cells;
  std::vector<State> states;
  std::vector<CellwiseFunctions> transferred;
  std::shared_ptr<const Mesh> new_mesh;
};

} // namespace leapwave
