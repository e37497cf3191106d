#include <leapwave/adaptation/prescribed.h>
#include <leapwave/base/format.h>
#include <leapwave/simulation/handover.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/simulation/strategies.h>

namespace leapwave {
namespace {

std::shared_ptr<Solutions> solutions_at_start(const Model &model, const MeshPlan &plan) {
  const Parameters &parameters = model.parameters;
  const Clock clock = Progress(parameters).clock;
  const auto choose_step = [&](const StepLimits &limits) {
    return clock.shortened(parameters.time.step > 0
                               ? parameters.time.step
                               : limits.automatic_step(longest_step_for_sources(parameters)));
  };
  auto solutions = std::make_shared<Solutions>(
      model, model.discretize(std::make_shared<Mesh>(plan), parameters.degree, choose_step));
  solutions->start_from_initial_data(model);
  return solutions;
}

struct PrescribedStrategy {
  const Model &model;
  Progress &progress;
  TimeLoop &loop;
  const std::function<CellData(const Moment &)> &mark;
  const Parameters &parameters = model.parameters;
  const Clock &clock = progress.clock;

  long next_change() {
    const Parameters::MeshChange &change = parameters.mesh_change;
    constexpr long never = 1L << 52;
    if (!change.level.depends_on_time() && !mark)
      return never;
    if (change.interval > 0)
      return clock.step + change.interval;
    const double n_steps = base_crossing_time(loop.solutions().main().space()) / clock.time_step;
    return clock.step + static_cast<long>(std::clamp<double>(n_steps * (1 + 1e-6), 1, never));
  }

  MeshPlan next_plan() {
    std::vector<CellData> marked;
    if (mark)
      marked.push_back(mark(loop.moment()));
    return prescribed_plan(model.base, model.medium, parameters, clock.time(), marked);
  }

  /// Δt stays, unless it is automatic and the new mesh does not allow it.
  double step_on_new_mesh(const StepLimits &limits) const {
    const double step = clock.time_step;
    const bool can_change = parameters.mesh_change.transfer != TransferKind::staggered;
    const double longest =
        std::min(limits.longest_step(), can_change ? limits.longest_quiet_step() : HUGE_VAL);
    if (parameters.time.step > 0 || step <= (1 + 1e-8) * longest)
      return step;
    if (!can_change)
      parameters.refuse("Mesh change/Transfer",
                        concat("the mesh at t = ", clock.time(), " needs a time step of at most ",
                               limits.longest_step(),
                               ", and this transfer cannot change it. Set "
                               "Time/Step, or choose another transfer."));
    return clock.shortened(limits.automatic_step(step));
  }

  std::shared_ptr<Solutions> solutions_on(const MeshPlan &plan) {
    Handover handover(loop.solutions(), clock.time(), &plan, parameters);
    auto next = std::make_shared<Solutions>(
        model, model.discretize(handover.mesh(), parameters.degree, [&](const StepLimits &limits) {
          return step_on_new_mesh(limits);
        }));
    handover.start(*next);
    return next;
  }

  bool change_mesh_if_due() {
    if (clock.step < progress.next_change || clock.finished())
      return false;
    const Stopwatch watch(progress.summary.seconds.mesh_change);
    const MeshPlan plan = next_plan();
    const bool changes = !plan.has_same_cells(loop.solutions().mesh());
    if (changes)
      loop.change_to(solutions_on(plan));
    progress.next_change = next_change();
    return changes;
  }

  /// A program's own marking rule sees the initial data on each new mesh, until it is content.
  void settle_first_mesh() {
    const Stopwatch watch(progress.summary.seconds.setup);
    constexpr int most_rounds = 20;
    for (int round = 0; round < most_rounds; ++round) {
      const MeshPlan plan = next_plan();
      if (plan.has_same_cells(loop.solutions().mesh()))
        break;
      loop.enter(solutions_at_start(model, plan));
    }
  }

  void run() {
    if (!progress.has_begun) {
      if (mark)
        settle_first_mesh();
      loop.begin();
      progress.next_change = next_change();
    }
    loop.record(change_mesh_if_due());
    while (!clock.finished()) {
      loop.step(clock.step + 1 >= progress.next_change);
      loop.record(change_mesh_if_due());
      loop.checkpoint_if_due();
    }
  }
};

} // namespace

std::shared_ptr<Solutions> first_prescribed_solutions(const Model &model) {
  return solutions_at_start(model, prescribed_plan(model.base, model.medium, model.parameters,
                                                   model.parameters.time.start));
}

void follow_prescribed_mesh(const Model &model, Progress &progress, TimeLoop &loop,
                            const std::function<CellData(const Moment &)> &mark) {
  PrescribedStrategy{model, progress, loop, mark}.run();
}

} // namespace leapwave
