#include <leapwave/simulation/handover.h>

#include <leapwave/adaptation/transfer.h>
#include <leapwave/base/assertion.h>
#include <leapwave/estimation/driven_faces.h>

namespace leapwave {
namespace {

/// G, which travels along where an absorbing face forms its spike of it.
constexpr std::string_view acceleration = "acceleration";

/// M (F − Γ y), with F from the point sources and the Neumann value.
Vector concentrated_load(const Solution &solution, const Stencil &stencil, const Vector *y) {
  Vector load = solution.drive.forcing.points.load([&](const PointSource &source) {
    double strength = 0;
    for (const auto [when, weight] : stencil)
      strength += weight * source.signal({}, when);
    return strength;
  });
  if (const FaceLoads &faces = solution.drive.forcing.faces; !faces.are_zero()) {
    Vector on_faces = solution.space().zeros();
    faces.subtract_load(faces.values(stencil), on_faces);
    solution.space().assemble(on_faces);
    mix(-1, on_faces, 1, load);
  }
  const Damping &damping = solution.drive.damping;
  for (const DampedNode &node : damping.nodes())
    damping.add(
        node, -node.rate * damping.read(node, y->data()) / solution.op().inverse_mass()[node.slot],
        load.data());
  return load;
}

} // namespace

Handover::Handover(Solutions &old, double time, const MeshPlan *plan, const Parameters &parameters,
                   std::span<const State> synchronized)
    : old(old), time(time), parameters(parameters), given(synchronized),
      changes_cells(plan != nullptr), new_mesh(old.main().space().shared_mesh()) {

  for (Solution &solution : old) {
    states.push_back(departing_state(solution, states.size()));
    cargo.push_back({solution.space().degree(), states.back().to_cells(solution.space())});
  }
  if (plan != nullptr)
    new_mesh = std::make_shared<Mesh>(old.mesh(), *plan, cargo);
}

TransferKind Handover::transfer_of(std::size_t number) const {
  if (!changes_cells)
    return TransferKind::synchronized;
  return number == 0 ? parameters.mesh_change.transfer : TransferKind::elliptic;
}

State Handover::departing_state(Solution &solution, std::size_t number) const {
  const bool is_staggered = transfer_of(number) == TransferKind::staggered;
  const bool needs_acceleration = transfer_of(number) == TransferKind::elliptic &&
                                  solution.space().medium().has(BoundaryKind::absorbing);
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
    if (transfer_of(number) == TransferKind::elliptic)
      correct(from, *to, pair, before, after, number > 0);
    if (after.has(acceleration))
      after.take(acceleration);
    to++->scheme.start(time, std::move(after), from.discretization().time_step);
    ++number;
  }
}

void Handover::correct(const Solution &from, const Solution &to, const MeshPair &pair,
                       const State &before, State &after, bool is_companion) const {
  const Medium &medium = to.space().medium();

  // A X is zero on Dirichlet nodes, so next to values other than zero it is continued from inside.
  // A run that keeps its released numbers leaves those cells as they were interpolated.
  const bool continues = medium.is_driven() && (is_companion || !parameters.keeps_released_numbers);
  const CellMarks held =
      medium.is_driven() && !continues
          ? united(pair.carry(driven_cells(from.space())), driven_cells(to.space()))
          : CellMarks();
  // An adaptive run and a companion measure what the solve leaves undone, as part of the change.
  const bool is_adaptive = parameters.mesh_change.strategy == Strategy::tolerance;
  const double tolerance = is_companion ? 1e-4 : is_adaptive ? 1e-2 : 1e-10;
  EllipticTransfer transfer(pair, from.op(), to.op(), held, tolerance);
  const TimeGrid grid{from.discretization().time_step, from.drive.start, from.drive.end,
                      from.discretization().order};

  const auto correct_field = [&](std::string_view name, std::string_view rate,
                                 const Stencil &stencil) {
    Vector applied = from.op().apply(before[name]);
    const auto rate_in = [&](const State &state) {
      return state.has(rate) ? &state[rate] : nullptr;
    };
    // A X has spikes at point sources and on absorbing or loaded faces, which each mesh forms in
    // its own way.
    std::optional<Vector> spike;
    if (!to.drive.forcing.points.empty() || medium.is_pushed() ||
        medium.has(BoundaryKind::absorbing)) {
      Vector old_spike = concentrated_load(from, stencil, rate_in(before));
      from.op().divide_by_mass(old_spike);
      mix(-1, old_spike, 1, applied);
      spike = concentrated_load(to, stencil, rate_in(after));
    }
    if (continues) {
      applied = continued_to_the_boundary(from.space(), std::move(applied));
      const std::vector<double> values = to.drive.boundary_values.at(stencil);
      for (std::size_t i = 0; i < values.size(); ++i)
        after[name][to.space().layout().dirichlet[i]] = values[i];
      to.space().conform(after[name]);
    }
    transfer.correct(after[name], before[name], applied, spike ? &*spike : nullptr);
  };
  correct_field(field::displacement, field::velocity, {{time, 1}});
  correct_field(field::velocity, acceleration, grid.at(time, grid.central()));
}

} // namespace leapwave
