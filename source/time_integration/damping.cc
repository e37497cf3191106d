#include <leapwave/time_integration/damping.h>

#include <deal.II/base/symmetric_tensor.h>

namespace leapwave {
namespace {

/// This adds the rows of M Γ on an absorbing face of the cell that `law` is on.
void add_face(const Space &space, const CellSampler &sampler, const CellLaw &law, std::size_t index,
              int face, std::vector<Vector> &rows) {
  const double given =
      space.medium().condition(space.mesh().cells()[index], face)->impedance.value_or(1);
  for (const int node : points_on_face(space.dimension(), space.degree() + 1, face)) {
    const double weight = sampler.weights()[node] / sampler.rule().weights[0] / given;
    const Tensor impedance = law.impedance(node, face / 2);
    for (int i = 0; i < space.n_components(); ++i)
      for (int j = 0; j < space.n_components(); ++j)
        rows[i][space.slots_of(index)[node] + space.offset(j)] += weight * impedance[i][j];
  }
}

template <int dim>
std::vector<std::pair<double, Point>> eigenpairs(const Tensor &matrix) {
  dealii::SymmetricTensor<2, dim> symmetric;
  for (int i = 0; i < dim; ++i)
    for (int j = i; j < dim; ++j)
      symmetric[i][j] = matrix[i][j];
  std::vector<std::pair<double, Point>> pairs;
  for (const auto &[value, vector] :
       dealii::eigenvectors(symmetric, dealii::SymmetricTensorEigenvectorMethod::jacobi)) {
    pairs.emplace_back(value, Point{});
    for (int d = 0; d < dim; ++d)
      pairs.back().second[d] = vector[d];
  }
  return pairs;
}

} // namespace

Damping::Damping(const Operator &op, const Sponge &sponge)
    : n_components(op.space().n_components()), stride(op.space().offset(1)) {
  const Space &space = op.space();
  if (!space.medium().has(BoundaryKind::absorbing))
    return;
  CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
  const std::unique_ptr<CellLaw> law = space.physics().cell_law(sampler);
  std::vector<Point> points(space.nodes_per_cell());
  std::vector<double> strengths(space.n_slots(unfused_tier), -1);
  Vector sums = space.zeros();
  std::vector<Vector> rows(n_components, sums);
  for (std::size_t index = 0; index < space.mesh().n_cells(); ++index) {
    const Cell &cell = space.mesh().cells()[index];
    for (int face = 0; face < 2 * space.dimension(); ++face)
      if (space.medium().boundary(cell, face) == BoundaryKind::absorbing) {
        law->reinit(cell, space.media()[index]);
        add_face(space, sampler, *law, index, face, rows);
      }
    if (!sponge.may_reach(cell))
      continue;
    const CellMedium &medium = space.media()[index];
    const std::span<const Index> slots = space.slots_of(index);
    space.geometry().map(cell, sampler.rule().points, points.data());
    const std::span<const double> masses = sampler.masses(cell, medium);
    for (std::size_t node = 0; node < points.size(); ++node) {
      double &strength = strengths[slots[node]];
      if (strength < 0)
        strength = sponge.strength(points[node]);
      sums[slots[node]] += masses[node] * medium.mean.speed * strength;
    }
  }
  op.lump(sums);
  for (Vector &row : rows)
    op.lump(row);

  for (Index slot = 0; slot < space.n_slots(unfused_tier); ++slot)
    if (space.layout().component_of(slot) == 0) {
      Tensor of_faces{};
      for (Index i = 0; i < n_components; ++i)
        for (Index j = 0; j < n_components; ++j)
          of_faces[i][j] = rows[i][slot + j * stride];
      add_node(slot, of_faces, sums[slot], op.inverse_mass()[slot]);
    }
  if (n_components > 1)
    std::ranges::stable_sort(list, {}, &DampedNode::slot);
}

void Damping::add_node(Index first_slot, const Tensor &of_faces, double of_sponge,
                       double inverse_mass) {
  const auto enter = [&](Index slot, Index direction, double of_face) {
    // A master may get a negative share from its hanging nodes, which would feed the wave.
    if (const double rate = (of_sponge + of_face) * inverse_mass; rate > 0)
      list.push_back({slot, direction, rate, std::clamp(of_face * inverse_mass, 0., rate)});
  };
  constexpr double rounding = 1e-12;
  if (std::abs(of_faces[0][1]) + std::abs(of_faces[0][2]) + std::abs(of_faces[1][2]) <=
      rounding * std::abs(of_faces[0][0])) {
    for (Index c = 0; c < n_components; ++c)
      enter(first_slot + c * stride, DampedNode::plain, of_faces[c][c]);
    return;
  }
  for (const auto &[value, direction] :
       n_components == 2 ? eigenpairs<2>(of_faces) : eigenpairs<3>(of_faces)) {
    enter(first_slot, static_cast<Index>(directions.size()), value);
    directions.push_back(direction);
  }
}

Damper::Damper(const Damping *damping, double time_step, const TimeScheme &scheme)
    : damping(damping),
      nodes(damping != nullptr ? damping->nodes() : std::span<const DampedNode>()),
      time_step(time_step), damps_first(scheme.damps_first), lags(nodes.size()) {}

template <typename Work>
void Damper::for_each(const ActiveRanges &active, const Work &work) const {
  auto next = nodes.begin();
  active.for_slots(nodes.empty() ? 0 : nodes.back().slot + 1, [&](Index first, Index count) {
    next = std::ranges::lower_bound(next, nodes.end(), first, {}, &DampedNode::slot);
    for (; next != nodes.end() && next->slot < first + count; ++next)
      work(*next, next - nodes.begin());
  });
}

void Damper::damp_after(const double *velocity, const ActiveRanges &active, double *g) const {
  if (damps_first)
    return;
  for_each(active, [&](const DampedNode &node, std::size_t) {
    const double mean = damping->read(node, velocity) + time_step / 2 * damping->read(node, g);
    damping->add(node, -node.rate * mean / (1 + node.rate * time_step / 2), g);
  });
}

void Damper::damp_before(const double *velocity, const ActiveRanges &active, double *g) {
  if (!damps_first)
    return;
  for_each(active, [&](const DampedNode &node, std::size_t i) {
    const double v = damping->read(node, velocity), given = damping->read(node, g),
                 sponge = node.sponge_rate();
    const double face_mass = 1 + node.face_rate * time_step / 2;
    Lag &memory = lags[i];
    memory.damped = (given - node.face_rate * v - face_mass * sponge * (v + memory.lag)) /
                    (face_mass * (1 + sponge * time_step / 2));
    memory.taken = given - memory.damped;
    damping->set(node, memory.damped, g);
  });
}

void Damper::weigh_down_faces(const ActiveRanges &active, double *g) const {
  for_each(active, [&](const DampedNode &node, std::size_t) {
    if (node.face_rate > 0)
      damping->set(node, damping->read(node, g) / (1 + node.face_rate * time_step / 2), g);
  });
}

void Damper::advance_lag(const ActiveRanges &active, const double *g) {
  for_each(active, [&](const DampedNode &node, std::size_t i) {
    lags[i].lag += time_step * (lags[i].damped - damping->read(node, g));
  });
}

std::vector<Entry> Damper::taken(const ActiveRanges &active) const {
  std::vector<Entry> entries;
  for_each(active, [&](const DampedNode &node, std::size_t i) {
    damping->for_each_share(node, [&](Index slot, double share) {
      entries.push_back({slot, share * lags[i].taken});
    });
  });
  return entries;
}

void Damper::add(double factor, const Vector &x, const ActiveRanges &active, double *g) const {
  for_each(active, [&](const DampedNode &node, std::size_t) {
    damping->add(node, factor * node.rate * damping->read(node, x.data()), g);
  });
}

void Damper::undo_response(Vector &x) const {
  const auto mass = [&](double rate) { return 1 + rate * time_step / 2; };
  for (const DampedNode &node : nodes) {
    const double factor =
        damps_first ? mass(node.face_rate) * mass(node.sponge_rate()) : mass(node.rate);
    damping->set(node, factor * damping->read(node, x.data()), x.data());
  }
}

void Damper::read_lag(Vector &x) const {
  for (std::size_t i = 0; i < nodes.size(); ++i)
    damping->set(nodes[i], lags[i].lag / (time_step * time_step), x.data());
}

void Damper::set_lag(const Vector *x) {
  for (std::size_t i = 0; i < nodes.size(); ++i)
    lags[i] = {x != nullptr ? time_step * time_step * damping->read(nodes[i], x->data()) : 0};
}

} // namespace leapwave
