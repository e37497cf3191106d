#pragma once

#include <leapwave/simulation/solution.h>
#include <leapwave/space/mesh_pair.h>

namespace leapwave {

/// Takes a run's solutions to another mesh or Δt. The new mesh comes into being with the states on
/// it, as deal.II's SolutionTransfer has it; the solutions on that mesh are built and started
/// afterwards. All calls are collective.
class Handover {
public:
  /// `plan` is null to keep the cells. `synchronized` has a state for each of the old solutions, or
  /// is empty for their own. Both must outlive this.
  Handover(Solutions &old, double time, const MeshPlan *plan, const Parameters &parameters,
           std::span<const State> synchronized = {});

  const std::shared_ptr<const Mesh> &mesh() const { return new_mesh; }

  /// `next` has the cells of mesh(), spread over the ranks in any way.
  void start(Solutions &next);

private:
  /// The companion always has the best. With the same cells it is Δt that changes, which only
  /// `synchronized` follows.
  TransferKind transfer_of(std::size_t number) const;
  State departing_state(Solution &solution, std::size_t number) const;
  void correct(const Solution &from, const Solution &to, const MeshPair &pair, const State &before,
               State &after, bool is_companion) const;

  Solutions &old;
  double time;
  const Parameters &parameters;
  std::span<const State> given;
  bool changes_cells;
  std::vector<State> states;
  std::vector<Cargo> cargo;
  std::shared_ptr<const Mesh> new_mesh;
};

} // namespace leapwave
