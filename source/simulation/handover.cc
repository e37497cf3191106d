#include <leapwave/simulation/handover.h>

#include <leapwave/adaptation/transfer.h>
#include <leapwave/base/assertion.h>

namespace leapwave {
namespace {

/// G, which travels along where an absorbing face forms its spike of it.
constexpr std::string_view acceleration = "acceleration";

using Strength = std::function<double(const PointSource &)>;

/// M (F − Γ y), with F from the point sources at these strengths.
Vector concentrated_load(const Solution &solution, const Strength &strength, const Vector *y) {
  Vector load = solution.drive.forcing.points.load(strength);
  for (const DampedNode &node : solution.drive.damping)
    load[node.slot] -= node.rate * (*y)[node.slot] / solution.op().inverse_mass()[node.slot];
  return load;
}

} // namespace

Handover::Handover(Solutions &old, double time, const MeshPlan *plan,
                   const Parameters::MeshChange &settings, std::span<const State> synchronized)
    : old(old), time(time), settings(settings), given(synchronized),
      is_elliptic(plan != nullptr && settings.transfer == TransferKind::elliptic),
      new_mesh(old.main().space().shared_mesh()) {
  // With the same cells it is Δt that changes, which the staggered velocity cannot follow.
  const bool is_staggered = plan != nullptr && settings.transfer == TransferKind::staggered;
  for (Solution &solution : old) {
    states.push_back(departing_state(solution, states.size(), is_staggered));
    cargo.push_back({solution.space().degree(), states.back().to_cells(solution.space())});
  }
  if (plan != nullptr)
    new_mesh = std::make_shared<Mesh>(old.mesh(), *plan, cargo);
}

State Handover::departing_state(Solution &solution, std::size_t number, bool is_staggered) const {
  const bool needs_acceleration =
      is_elliptic && solution.space().medium().has(BoundaryKind::absorbing);
  if (!given.empty() && !is_staggered && !needs_acceleration)
    return given[number];
  std::optional<Scheme> probe;
  if (!given.empty())
    probe.emplace(solution.discretization(), &solution.drive).start(time, given[number]);
  Scheme &scheme = probe ? *probe : solution.scheme;
  if (is_staggered)
    return scheme.state();
  Instant now = scheme.observe(time);
  State state = scheme.synchronized_state(now);
  if (needs_acceleration)
    state.add(acceleration, std::move(now.acceleration));
  return state;
}

void Handover::start(Solutions &next) {
  LEAPWAVE_ASSERT(next.mesh().has_same_cells(*new_mesh), "the states go to the mesh made for them");
  LEAPWAVE_ASSERT(states[0].has(field::velocity) || next.time_step() == old.time_step(),
                  "a staggered state keeps its time step");
  auto to = next.begin();
  for (std::size_t number = 0; const Solution &from : old) {
    const State before = std::move(states[number]);
    const MeshPair pair(from.space(), to->space());
    CellData moved = next.mesh().fetch(std::move(cargo[number].data));
    pair.mend_repeated_coarsening([&] { return before.to_cells(from.space()); }, moved);
    State after = before.from_cells(to->space(), std::exchange(moved, {}));
    if (is_elliptic)
      correct(from, *to, pair, before, after);
    if (after.has(acceleration))
      after.take(acceleration);
    to++->scheme.start(time, std::move(after), from.discretization().time_step);
    ++number;
  }
}

void Handover::correct(const Solution &from, const Solution &to, const MeshPair &pair,
                       const State &before, State &after) const {
  const Medium &medium = to.space().medium();
  // A X is zero on Dirichlet nodes, so next to values other than zero it tells nothing.
  const auto at_values = [&](const Space &of) {
    return medium.is_driven() ? of.cells_touching(BoundaryKind::dirichlet) : CellMarks();
  };
  // An adaptive run measures what the solve leaves undone, as part of the mesh change's error.
  const double tolerance = settings.strategy == Strategy::tolerance ? 1e-2 : 1e-10;
  EllipticTransfer transfer(pair, from.op(), to.op(),
                            united(pair.carry(at_values(from.space())), at_values(to.space())),
                            tolerance);

  const auto correct_field = [&](std::string_view name, std::string_view rate,
                                 const Strength &strength) {
    Vector applied = from.op().apply(before[name]);
    // A X has spikes at point sources and on absorbing faces, which each mesh forms in its own way.
    if (to.drive.forcing.points.empty() && !medium.has(BoundaryKind::absorbing))
      return transfer.correct(after[name], before[name], applied);
    const auto rate_in = [&](const State &state) {
      return state.has(rate) ? &state[rate] : nullptr;
    };
    Vector old_spike = concentrated_load(from, strength, rate_in(before));
    from.op().divide_by_mass(old_spike);
    mix(-1, old_spike, 1, applied);
    const Vector spike = concentrated_load(to, strength, rate_in(after));
    transfer.correct(after[name], before[name], applied, &spike);
  };
  const TimeGrid grid{from.discretization().time_step, from.drive.start, from.drive.end,
                      from.discretization().order};
  correct_field(field::displacement, field::velocity,
                [&](const PointSource &source) { return source.signal({}, time); });
  correct_field(field::velocity, acceleration, [&](const PointSource &source) {
    double rate = 0;
    for (const auto [when, weight] : grid.at(time, grid.central()))
      rate += weight * source.signal({}, when);
    return rate;
  });
}

} // namespace leapwave
