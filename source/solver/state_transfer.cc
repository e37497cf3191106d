#include <leapwave/solver/state_transfer.h>

#include <leapwave/adaptation/transfer.h>
#include <leapwave/base/assertion.h>

namespace leapwave {
namespace {

/// G is transferred too where an absorbing face forms a spike of it.
constexpr std::string_view acceleration = "acceleration";

/// Returns M (F − Γ y), with F from the point sources and the Neumann value.
Vector concentrated_load(const Solution &solution, const Stencil &stencil, const Vector *y) {
  Vector load = solution.source_terms.forcing.points.load([&](const PointSource &source) {
    double strength = 0;
    for (const auto [when, weight] : stencil)
      strength += weight * source.signal({}, when);
    return strength;
  });
  if (const FaceLoads &faces = solution.source_terms.forcing.faces; !faces.are_zero()) {
    Vector on_faces = solution.space().zeros();
    faces.subtract_load(faces.values(stencil), on_faces);
    solution.space().assemble(on_faces);
    mix(-1, on_faces, 1, load);
  }
  const Damping &damping = solution.dissipation->damping;
  for (const DampedNode &node : damping.nodes())
    damping.add(
        node, -node.rate * damping.read(node, y->data()) / solution.op().inverse_mass()[node.slot],
        load.data());
  return load;
}

} // namespace

StateTransfer::StateTransfer(Solutions &old, double time, const MeshPlan *plan,
                             std::span<const State> synchronized)
    : old(old), time(time), given(synchronized), changes_cells(plan != nullptr),
      new_mesh(old.main().space().shared_mesh()) {
  for (Solution &solution : old) {
    states.push_back(departing_state(solution, states.size()));
    transferred.push_back({solution.space().degree(), states.back().to_cells(solution.space())});
  }
  if (plan != nullptr)
    new_mesh = std::make_shared<Mesh>(old.mesh(), *plan, transferred);
}

TransferKind StateTransfer::transfer_of(std::size_t number) const {
  if (!changes_cells)
    return TransferKind::synchronized;
  return number == 0 ? shot.settings.mesh_change.transfer : TransferKind::elliptic;
}

State StateTransfer::departing_state(Solution &solution, std::size_t number) const {
  const bool is_staggered = transfer_of(number) == TransferKind::staggered;
  const bool needs_acceleration = transfer_of(number) == TransferKind::elliptic &&
                                  solution.space().medium().has(BoundaryKind::absorbing);
  if (!given.empty() && !is_staggered && !needs_acceleration)
    return given[number];
  std::optional<TimeIntegrator> probe;
  if (!given.empty())
    probe.emplace(solution.discretization(), &solution.source_terms, solution.dissipation.get())
        .start(time, given[number]);
  TimeIntegrator &integrator = probe ? *probe : solution.integrator;
  if (is_staggered)
    return integrator.state();
  StepSolution now = integrator.observe(time);
  State state = integrator.synchronized_state(now);
  if (needs_acceleration)
    state.add(acceleration, std::move(now.acceleration));
  return state;
}

std::shared_ptr<Solutions> StateTransfer::finish(const Discretization &discretization) {
  auto result = std::make_shared<Solutions>(shot, discretization);
  Solutions &next = *result;
  LEAPWAVE_ASSERT(next.mesh().has_same_cells(*new_mesh), "the states go to the mesh made for them");
  LEAPWAVE_ASSERT(states[0].has(field::velocity) || next.time_step() == old.time_step(),
                  "a staggered state keeps its time step");
  auto to = next.begin();
  for (std::size_t number = 0; const Solution &from : old) {
    const State before = std::move(states[number]);
    const MeshPair pair(from.space(), to->space());
    CellData moved = next.mesh().fetch(std::move(transferred[number].data));
    pair.mend_repeated_coarsening([&] { return before.to_cells(from.space()); }, moved);
    State after = before.from_cells(to->space(), std::exchange(moved, {}));
    if (transfer_of(number) == TransferKind::elliptic)
      correct(from, *to, pair, before, after);
    if (after.has(acceleration))
      after.take(acceleration);
    to++->integrator.start(time, std::move(after), from.discretization().time_step);
    ++number;
  }
  return result;
}

void StateTransfer::correct(const Solution &from, const Solution &to, const MeshPair &pair,
                            const State &before, State &after) const {
  const Medium &medium = to.space().medium();

  // A X is zero on Dirichlet nodes, so next to values other than zero it is continued from inside.
  // A run that keeps its released numbers leaves those cells as they were interpolated.
  const bool continues =
      medium.has_dirichlet_values() &&
      (to.is_companion || shot.settings.mesh_change.corrects_at_dirichlet_values);
  const CellMarks held = medium.has_dirichlet_values() && !continues
                             ? united(pair.carry(cells_at_dirichlet_values(from.space())),
                                      cells_at_dirichlet_values(to.space()))
                             : CellMarks();
  // An adaptive run and a companion measure what the solve leaves undone, as part of the change.
  const bool is_adaptive = shot.settings.mesh_change.strategy == Strategy::tolerance;
  const double tolerance = to.is_companion ? 1e-4 : is_adaptive ? 1e-2 : 1e-10;
  EllipticTransfer transfer(pair, from.op(), to.op(), held, tolerance);
  const TimeGrid grid{from.discretization().time_step, from.source_terms.start,
                      from.source_terms.end, from.discretization().scheme.order};

  const auto correct_field = [&](std::string_view name, std::string_view rate,
                                 const Stencil &stencil) {
    Vector applied = from.op().apply(before[name]);
    const auto rate_in = [&](const State &state) {
      return state.has(rate) ? &state[rate] : nullptr;
    };
    // A X has spikes at point sources and on absorbing or loaded faces, which each mesh forms in
    // its own way.
    std::optional<Vector> spike;
    if (!to.source_terms.forcing.points.empty() || medium.has_neumann_values() ||
        medium.has(BoundaryKind::absorbing)) {
      Vector old_spike = concentrated_load(from, stencil, rate_in(before));
      from.op().divide_by_mass(old_spike);
      mix(-1, old_spike, 1, applied);
      spike = concentrated_load(to, stencil, rate_in(after));
    }
    if (continues) {
      applied = continued_to_the_boundary(from.space(), std::move(applied));
      const std::vector<double> values = to.source_terms.boundary_values.at(stencil);
      for (std::size_t i = 0; i < values.size(); ++i)
        after[name][to.space().layout().dirichlet[i]] = values[i];
      to.space().distribute_constraints(after[name]);
    }
    transfer.correct(after[name], before[name], applied, spike ? &*spike : nullptr);
  };
  correct_field(field::displacement, field::velocity, {{time, 1}});
  correct_field(field::velocity, acceleration, grid.at(time, grid.central()));
}

} // namespace leapwave
