#include <leapwave/time_integration/memory_variables.h>

namespace leapwave {
namespace {

constexpr std::string_view of_cells = "memory of cells", of_nodes = "memory of nodes";

} // namespace

std::vector<Vector *> MemoryVariables::Values::parts() {
  std::vector<Vector *> all{&of_cells, &of_stretches};
  for (Vector &part : of_losses)
    all.push_back(&part);
  return all;
}

MemoryVariables::MemoryVariables(const MemoryCoefficients &law, double time_step,
                                 const TimeScheme &scheme)
    : law(law), space(law.op.space()), time_step(time_step), scheme(scheme),
      rule(law.relaxation(time_step, scheme, true)),
      change(law.cells->exists() ? space.n_slots(law.cells->lowest_tier()) : 0) {}

void MemoryVariables::prepare(const Vector &x, const ActiveRanges &active, bool advances,
                              const std::function<void(Vector &)> &subtract_load) {
  rule.advances = advances;
  if (law.cells->exists())
    law.cells->find_load(rule, x, active, values.of_cells, change);
  if (law.loses_at_nodes && subtract_load) {
    if (forces.empty())
      forces = space.zeros();
    subtract_load(forces);
    space.exchange().sum(forces.data(), space.n_slots());
  }
}

void MemoryVariables::stretch(Index first, Index count, const double *load) {
  const std::vector<MemoryCoefficients::Stretch> &all = law.stretches;
  const double half_step = rule.half_step, renewal = rule.advances ? 2 : 0;
  for (auto next = std::ranges::lower_bound(all, first, {}, &MemoryCoefficients::Stretch::slot);
       next != all.end() && next->slot < first + count; ++next) {
    double &added = change[next->slot];
    double &memory = values.of_stretches[next - all.begin()];
    const double y =
        (memory + half_step * (load[next->slot] + added)) /
        (1 + (std::max(rule.shift, rule.shift_per_rate * next->rate) + next->rate) * half_step);
    memory += renewal * (y - memory);
    added -= next->rate * y;
  }
}

void MemoryVariables::add_to(Index first, Index count, double *load, double *also) {
  const kernel::VectorLoops &loops = vector_loops();
  if (!law.stretches.empty() && first <= law.stretches.back().slot)
    stretch(first, count, load);
  // The PML's cells have no fused slots.
  double *added = first < change.size() ? change.data() : nullptr;
  if (!law.loses_at_nodes) {
    if (also != nullptr)
      loops.combine(count, 1, added + first, 1, also + first, also + first);
    return loops.drain(count, 1, nullptr, added + first, load + first);
  }
  kernel::NodeLosses losses{};
  for (int l = 0; l < Attenuation::n_rates; ++l) {
    losses.values[l] = values.of_losses[l].data();
    losses.shares[l] = law.shares[l].empty() ? nullptr : law.shares[l].data();
  }
  loops.attenuate(first, count, rule, losses, load, added, forces.empty() ? nullptr : forces.data(),
                  also);
}

/// Returns M R.
Vector MemoryVariables::sweep(const Vector &x, const ActiveRanges &active, bool advances) {
  prepare(x, active, advances, {});
  Vector load = space.zeros(), added = space.zeros();
  const int tier = is_local() ? unfused_tier : 0;
  law.op.add_stiffness(x.data(), load.data(), tier, {}, &active);
  const Index n_unfused = space.n_slots(unfused_tier);
  for (const Range range : {Range{0, n_unfused}, Range{n_unfused, space.n_slots(tier)}})
    active.slots.within(
        range, [&](Index first, Index count) { add_to(first, count, load.data(), added.data()); });
  return added;
}

Vector MemoryVariables::force(const Vector &x, const ActiveRanges &active) {
  Vector result = sweep(x, active, false);
  law.op.divide_by_mass(result);
  return result;
}

void MemoryVariables::add_fields(State &state, bool with_values) const {
  if (law.cells->exists())
    state.add({std::string(of_cells),
               law.cells->to_components(with_values ? &values.of_cells : nullptr),
               Field::Place::cell_points});

  std::vector<Vector> components(space.medium().layer() != nullptr ? space.dimension() : 0,
                                 with_values ? space.zeros() : Vector());
  for (std::size_t i = 0; with_values && i < law.stretches.size(); ++i)
    components[law.stretches[i].direction][law.stretches[i].slot] = values.of_stretches[i];
  for (int l = 0; law.loses_at_nodes && l < Attenuation::n_rates; ++l)
    components.push_back(with_values ? values.of_losses[l] : Vector());
  for (Vector &component : components)
    if (with_values)
      law.op.divide_by_mass(component);
  if (!components.empty())
    state.add({std::string(of_nodes), std::move(components)});
}

void MemoryVariables::take_fields(State &state, const Vector &x, double earlier_step) {
  values.of_cells = state.has(of_cells)
                        ? law.cells->from_components(state.take_components(of_cells))
                        : Vector(law.cells->n_values());
  values.of_stretches = Vector(law.stretches.size());
  for (Vector &part : values.of_losses)
    part = law.loses_at_nodes ? space.zeros() : Vector();
  if (state.has(of_nodes)) {
    std::vector<Vector> components = state.take_components(of_nodes);
    for (Vector &component : components)
      std::ranges::transform(
          component, law.op.inverse_mass(), component.begin(),
          [](double value, double inverse) { return inverse != 0 ? value / inverse : 0; });
    for (std::size_t i = 0; i < law.stretches.size(); ++i)
      values.of_stretches[i] = components[law.stretches[i].direction][law.stretches[i].slot];
    if (law.loses_at_nodes)
      std::ranges::move(std::span(components).last(Attenuation::n_rates), values.of_losses.begin());
  }
  if (earlier_step == time_step)
    return;

  // A variable is y − Δt/2 y′, and a step of the earlier length adds that length times y′.
  constexpr double instant = 1e-6;
  earlier_step = std::max(earlier_step, instant * time_step);
  Values before = values;
  rule = law.relaxation(earlier_step, scheme, true);
  sweep(x, space.whole(), true);
  rule = law.relaxation(time_step, scheme, true);
  const double share = (1 - time_step / earlier_step) / 2;
  const std::vector<Vector *> old = before.parts(), stepped = values.parts();
  for (std::size_t i = 0; i < old.size(); ++i)
    mix(1 - share, *old[i], share, *stepped[i]);
}

} // namespace leapwave
