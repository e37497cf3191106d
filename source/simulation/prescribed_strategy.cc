#include <leapwave/adaptation/prescribed.h>
#include <leapwave/base/format.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/simulation/strategies.h>

namespace leapwave {
namespace {

long next_change(Run &run) {
  const Parameters::MeshChange &change = run.parameters.mesh_change;
  constexpr long never = 1L << 52;
  if (!change.level.depends_on_time() && !run.hooks.mark)
    return never;
  if (change.interval > 0)
    return run.clock().step + change.interval;
  const double n_steps = base_crossing_time(run.slab().space()) / run.clock().time_step;
  return run.clock().step + static_cast<long>(std::clamp<double>(n_steps * (1 + 1e-6), 1, never));
}

std::shared_ptr<const Mesh> next_mesh(Run &run) {
  std::vector<CellData> marked;
  if (run.hooks.mark)
    marked.push_back(run.hooks.mark(run));
  return prescribed_mesh(run.domain, run.clock().time(), marked);
}

/// Δt stays, unless it is automatic and the new mesh does not allow it.
double step_on_new_mesh(const Run &run, const StepLimits &limits) {
  const double step = run.clock().time_step;
  if (run.parameters.time.step > 0 || step <= (1 + 1e-8) * limits.longest_step())
    return step;
  if (run.parameters.mesh_change.transfer == TransferKind::staggered)
    run.parameters.refuse("Mesh change/Transfer",
                          concat("the mesh at t = ", run.clock().time(),
                                 " needs a time step of at most ", limits.longest_step(),
                                 ", and this transfer cannot change it. Set "
                                 "Time/Step, or choose another transfer."));
  return run.clock().shortened(limits.automatic_step(step));
}

bool change_mesh_if_due(Run &run) {
  if (run.clock().step < run.progress.next_change || run.clock().finished())
    return false;
  const Stopwatch watch(run.seconds().mesh_change);
  std::shared_ptr<const Mesh> mesh = next_mesh(run);
  const bool changes = !mesh->has_same_cells(run.slab().space().mesh());
  if (changes)
    run.change_to(discretize(
        std::move(mesh), [&](const StepLimits &limits) { return step_on_new_mesh(run, limits); }));
  run.progress.next_change = next_change(run);
  return changes;
}

std::shared_ptr<Slab> slab_at_start(std::shared_ptr<const Mesh> mesh) {
  const Parameters &parameters = mesh->domain().parameters;
  const Clock clock = Progress(parameters).clock;
  auto slab = std::make_shared<Slab>(discretize(std::move(mesh), [&](const StepLimits &limits) {
    return clock.shortened(parameters.time.step > 0
                               ? parameters.time.step
                               : limits.automatic_step(longest_step_for_sources(parameters)));
  }));
  slab->start_from_initial_data();
  return slab;
}

/// A program's own marking rule sees the initial data on each new mesh, until it is content.
void settle_first_mesh(Run &run) {
  const Stopwatch watch(run.seconds().setup);
  constexpr int most_rounds = 20;
  for (int round = 0; round < most_rounds; ++round) {
    std::shared_ptr<const Mesh> mesh = next_mesh(run);
    if (mesh->has_same_cells(run.slab().space().mesh()))
      break;
    run.enter(slab_at_start(std::move(mesh)));
  }
}

} // namespace

std::shared_ptr<Slab> first_prescribed_slab(const Domain &domain) {
  return slab_at_start(prescribed_mesh(domain, domain.parameters.time.start));
}

void follow_prescribed_mesh(Run &run) {
  if (!run.progress.has_begun) {
    if (run.hooks.mark)
      settle_first_mesh(run);
    run.begin();
    run.progress.next_change = next_change(run);
  }
  run.record(change_mesh_if_due(run));
  while (!run.clock().finished()) {
    run.step(run.clock().step + 1 >= run.progress.next_change);
    run.record(change_mesh_if_due(run));
    run.checkpoint_if_due();
  }
}

} // namespace leapwave
