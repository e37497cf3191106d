#include <leapwave/adaptation/prescribed.h>
#include <leapwave/base/format.h>
#include <leapwave/solver/state_transfer.h>
#include <leapwave/solver/strategies.h>

namespace leapwave {
namespace {

struct PrescribedStrategy final : MeshStrategy {
  PrescribedStrategy(const PlacedShot &shot, MarkingRule mark)
      : shot(shot), mark(std::move(mark)) {}

  const PlacedShot &shot;
  const SolverSettings &settings = shot.settings;
  TimeLoop *loop = nullptr;
  MarkingRule mark;
  long next_change = 0;

  void serialize(StateArchive &archive) override { archive("next_change", next_change); }

  const Clock &clock() const { return loop->clock(); }

  long step_of_next_change() {
    const MeshChangeSettings &change = settings.mesh_change;
    constexpr long never = 1L << 52;
    if (!change.level.depends_on_time() && !mark)
      return never;
    if (change.interval > 0)
      return clock().step + change.interval;
    const double n_steps = base_crossing_time(loop->solutions().main().space()) / clock().time_step;
    return clock().step + static_cast<long>(std::clamp<double>(n_steps * (1 + 1e-6), 1, never));
  }

  MeshPlan next_plan() {
    std::vector<CellData> marked;
    if (mark)
      marked.push_back(mark(loop->moment()));
    return prescribed_plan(shot.setup.base, shot.setup.medium, shot.adaptation, clock().time(),
                           marked);
  }

  /// Δt stays, unless it is automatic and the new mesh does not allow it.
  double step_on_new_mesh(const StepLimits &limits) const {
    const double step = clock().time_step;
    const bool can_change = settings.mesh_change.transfer != TransferKind::staggered;
    const double longest =
        std::min(limits.longest_step(), can_change ? limits.longest_quiet_step() : HUGE_VAL);
    if (settings.time.step > 0 || step <= (1 + 1e-8) * longest)
      return step;
    if (!can_change)
      settings.keys.refuse("Mesh change/Transfer",
                           concat("the mesh at t = ", clock().time(),
                                  " needs a time step of at most ", limits.longest_step(),
                                  ", and this transfer cannot change it. Set "
                                  "Time/Step, or choose another transfer."));
    return clock().shortened(limits.automatic_step(step));
  }

  std::shared_ptr<Solutions> solutions_on(const MeshPlan &plan) {
    StateTransfer transfer(loop->solutions(), clock().time(), &plan);
    return transfer.finish(
        shot.setup.discretize(transfer.mesh(), settings.degree,
                              [&](const StepLimits &limits) { return step_on_new_mesh(limits); }));
  }

  bool change_mesh_if_due() {
    if (clock().step < next_change || clock().finished())
      return false;
    const Stopwatch watch(loop->seconds().mesh_change);
    const MeshPlan plan = next_plan();
    const bool changes = !plan.has_same_cells(loop->solutions().mesh());
    if (changes)
      loop->change_to(solutions_on(plan));
    next_change = step_of_next_change();
    return changes;
  }

  /// A program's own marking rule sees the initial data on each new mesh, until it is content.
  void settle_first_mesh() {
    const Stopwatch watch(loop->seconds().setup);
    constexpr int most_rounds = 20;
    for (int round = 0; round < most_rounds; ++round) {
      const MeshPlan plan = next_plan();
      if (plan.has_same_cells(loop->solutions().mesh()))
        break;
      auto solutions = std::make_shared<Solutions>(shot, shot.setup.first_operators(plan));
      solutions->start_from_initial_data();
      loop->enter(std::move(solutions));
    }
  }

  void run(TimeLoop &given) override {
    loop = &given;
    if (!loop->has_begun()) {
      if (mark)
        settle_first_mesh();
      loop->begin();
      next_change = step_of_next_change();
    }
    loop->end_step(change_mesh_if_due());
    while (!clock().finished()) {
      loop->step(clock().step + 1 >= next_change);
      loop->end_step(change_mesh_if_due());
      loop->checkpoint_if_due();
    }
  }
};

} // namespace

std::unique_ptr<MeshStrategy> prescribed_strategy(const PlacedShot &shot, MarkingRule mark) {
  return std::make_unique<PrescribedStrategy>(shot, std::move(mark));
}

} // namespace leapwave
