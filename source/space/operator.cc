#include <leapwave/space/operator.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>

#include <numeric>

namespace leapwave {

using kernel::Metric;

Operator::Operator(std::shared_ptr<const Space> given)
    : functions(std::move(given)),
      loops(kernel::instruction_set().operator_loops(space().dimension(), space().degree(),
                                                     space().n_components())) {
  const std::vector<Index> &dirichlet = space().layout().dirichlet;
  parallel::together([&] { inverse_masses = sample_coefficients(); });
  unfused_masses.assign(inverse_masses.begin(),
                        inverse_masses.begin() + space().n_slots(unfused_tier));
  for (const Index slot : dirichlet)
    dirichlet_masses.push_back(inverse_masses[slot]);
  space().assemble(inverse_masses);
  const std::vector<std::uint8_t> &valences = space().valences();
  for (std::size_t slot = 0; slot < inverse_masses.size(); ++slot) {
    LEAPWAVE_ASSERT(valences[slot] == 0 || inverse_masses[slot] > 0, "each DoF has a mass");
    inverse_masses[slot] = valences[slot] > 0 ? 1 / inverse_masses[slot] : 0;
  }
  for (const Index slot : dirichlet)
    inverse_masses[slot] = 0;
}

Vector Operator::sample_coefficients() {
  const Space &space = *functions;
  const SlotLayout &slots = space.layout();
  const std::size_t n_cell_nodes = space.nodes_per_cell();
  Vector sums = space.zeros();
  const std::size_t lanes = slots.lanes;
  coefficients.resize(slots.n_coefficients);
  CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
  const std::vector<double> &weights = sampler.weights();
  CellValues masses;
  for (const kernel::Batch &batch : slots.batches)
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const int *in_patch = &slots.cell_at[batch.first_cell + lane];
      if (*in_patch < 0)
        break;
      const Cell &cell = space.mesh().cells()[*in_patch];
      const int n_entries = kernel::n_metric_entries(batch.metric, space.dimension());
      double *entries = &coefficients[batch.first_coefficient + lane];
      const CellMedium &medium = space.media()[*in_patch];
      const int n_in_patch = power(batch.width, space.dimension());
      if (batch.metric == Metric::constant) {
        if (space.medium().is_solid()) {
          store_entries(std::array{sampler.constant_solid(cell, medium)}, {}, batch.metric,
                        space.dimension(), lanes, entries);
        } else {
          const Coefficients constant = sampler.constant_coefficients(cell, medium);
          for (int entry = 0; entry < n_entries; ++entry)
            entries[entry * lanes] = constant.metric[entry];
        }
        const double *own = nullptr;
        for (int i = 0; i < n_in_patch; ++i) {
          const int index = in_patch[i * lanes];
          if (i == 0 || batch.has_varying_mass)
            own = sampler.masses(space.mesh().cells()[index], space.media()[index]).data();
          space.add_to_all_components(own, index, sums);
        }
        continue;
      }
      if (space.medium().is_solid()) {
        const auto points = sampler.solid(cell, medium);
        store_entries(points, weights, batch.metric, space.dimension(), lanes, entries);
        for (std::size_t node = 0; node < n_cell_nodes; ++node)
          masses[node] = weights[node] * points[node].mass();
        space.add_to_all_components(masses.data(), *in_patch, sums);
        continue;
      }
      const auto values = sampler.coefficients(cell, medium);
      for (std::size_t node = 0; node < n_cell_nodes; ++node) {
        for (int entry = 0; entry < n_entries; ++entry)
          entries[(node * n_entries + entry) * lanes] = weights[node] * values[node].metric[entry];
        masses[node] = weights[node] * values[node].mass;
      }
      space.add(masses.data(), *in_patch, sums);
    }
  return sums;
}

Vector Operator::cell_mass() const {
  Vector masses = unset_vector(space().n_slots());
  std::ranges::transform(inverse_masses, masses.begin(),
                         [](double inverse) { return inverse != 0 ? 1 / inverse : 0; });
  std::ranges::copy(unfused_masses, masses.begin());
  for (std::size_t i = 0; i < dirichlet_masses.size(); ++i)
    masses[space().layout().dirichlet[i]] = dirichlet_masses[i];
  return masses;
}

void Operator::add_stiffness(const double *source, double *target, int tier,
                             const Space::Finish &finish, const Extent *extent) const {
  const kernel::Batches batches = space().batches(coefficients.data());
  const auto loop = [&](std::size_t first, std::size_t last, kernel::Finisher *finisher) {
    loops.add_stiffness(batches, first, last, source, target, finisher);
  };
  space().sweep(std::cref(loop), target, tier, finish, inverse_masses.data(),
                space().or_whole(extent));
}

void Operator::stiffness(const Vector &x, Vector &result) const {
  LEAPWAVE_ASSERT(space().conforms(x), "K acts on a function");
  result.assign(space().n_slots(), 0.);
  add_stiffness(x.data(), result.data());
}

Vector Operator::apply(const Vector &x, const Extent *extent) const {
  LEAPWAVE_ASSERT(space().conforms(x), "A acts on a function");
  Vector result = space().zeros();
  add_stiffness(
      x.data(), result.data(), 0,
      [&](int, Index first, Index count) {
        double *sums = result.data() + first;
        vector_loops().multiply(count, 1, inverse_masses.data() + first, sums, sums);
      },
      extent);
  space().conform(result, extent);
  return result;
}

void Operator::divide_by_mass(Vector &load) const {
  multiply(1, inverse_masses, load);
  space().conform(load);
}

void Operator::for_each_solid(
    const std::function<void(std::size_t, std::span<const SolidPoint>)> &visit) const {
  const SlotLayout &slots = space().layout();
  const int dimension = space().dimension();
  const std::size_t lanes = slots.lanes;
  const std::vector<double> weights = lobatto(space().degree() + 1).tensor_weights(dimension);
  std::vector<SolidPoint> points(weights.size());
  for (const kernel::Batch &batch : slots.batches)
    for (std::size_t lane = 0; lane < lanes && slots.cell_at[batch.first_cell + lane] >= 0;
         ++lane) {
      load_entries(&coefficients[batch.first_coefficient + lane], weights, batch.metric, dimension,
                   lanes, points);
      for (int i = 0, n_in_patch = power(batch.width, dimension); i < n_in_patch; ++i)
        visit(slots.cell_at[batch.first_cell + i * lanes + lane], points);
    }
}

void Operator::for_each_metric(
    const std::function<void(std::size_t, std::span<const Coefficients>)> &visit,
    int component) const {
  const Space &space = *functions;
  const SlotLayout &slots = space.layout();
  const std::size_t n_cell_nodes = space.nodes_per_cell();
  const std::size_t lanes = slots.lanes;
  const std::vector<double> weights = lobatto(space.degree() + 1).tensor_weights(space.dimension());
  std::vector<Coefficients> values(n_cell_nodes);
  if (space.medium().is_solid())
    return for_each_solid([&](std::size_t cell, std::span<const SolidPoint> points) {
      for (std::size_t node = 0; node < n_cell_nodes; ++node)
        values[node].metric = points[node].own_metric(component, space.dimension());
      visit(cell, values);
    });
  for (const kernel::Batch &batch : slots.batches)
    for (std::size_t lane = 0; lane < lanes && slots.cell_at[batch.first_cell + lane] >= 0;
         ++lane) {
      const int n_entries = kernel::n_metric_entries(batch.metric, space.dimension());
      const double *entries = &coefficients[batch.first_coefficient + lane];
      for (std::size_t node = 0; node < n_cell_nodes; ++node) {
        values[node] = {};
        for (int entry = 0; entry < n_entries; ++entry)
          values[node].metric[entry] = batch.metric == Metric::constant
                                           ? weights[node] * entries[entry * lanes]
                                           : entries[(node * n_entries + entry) * lanes];
      }
      for (int i = 0, n_in_patch = power(batch.width, space.dimension()); i < n_in_patch; ++i)
        visit(slots.cell_at[batch.first_cell + i * lanes + lane], values);
    }
}

double NodalRule::norm(const Vector &x) const {
  return std::sqrt(
      parallel::sum(vector_loops().dot(weights.size(), weights.data(), x.data(), x.data())));
}

} // namespace leapwave
