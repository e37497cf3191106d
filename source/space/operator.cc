#include <leapwave/space/operator.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>

namespace leapwave {

using kernel::Metric;

Operator::Operator(const std::shared_ptr<const Space> &given)
    : WaveOperator(given,
                   given->physics().loops().operator_loops(given->dimension(), given->degree())) {
  const std::vector<Index> &dirichlet = space().layout().dirichlet;
  parallel::together([&] { inverse_masses = sample_coefficients(); });
  unfused_masses.assign(inverse_masses.begin(),
                        inverse_masses.begin() + space().n_slots(unfused_tier));
  for (const Index slot : dirichlet)
    dirichlet_masses.push_back(inverse_masses[slot]);
  lumping = Lumping(space(), inverse_masses);
  lump(inverse_masses);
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
  const std::unique_ptr<CellLaw> law = space.physics().cell_law(sampler);
  CellValues masses;
  for (const kernel::Batch &batch : slots.batches)
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const int *in_patch = &slots.cell_at[batch.first_cell + lane];
      if (*in_patch < 0)
        break;
      const Cell &cell = space.mesh().cells()[*in_patch];
      double *entries = &coefficients[batch.first_coefficient + lane];
      const CellMedium &medium = space.media()[*in_patch];
      const int n_in_patch = power(batch.width, space.dimension());
      if (batch.metric == Metric::constant) {
        law->reinit_constant(cell, medium);
        law->store(batch.metric, {}, lanes, entries);
        const double *own = nullptr;
        for (int i = 0; i < n_in_patch; ++i) {
          const int index = in_patch[i * lanes];
          if (i == 0 || batch.has_varying_mass)
            own = sampler.masses(space.mesh().cells()[index], space.media()[index]).data();
          space.add_to_all_components(own, index, sums);
        }
        continue;
      }
      law->reinit(cell, medium);
      law->store(batch.metric, weights, lanes, entries);
      for (std::size_t node = 0; node < n_cell_nodes; ++node)
        masses[node] = weights[node] * law->mass(node);
      space.add_to_all_components(masses.data(), *in_patch, sums);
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

void Operator::stiffness(const Vector &x, Vector &result) const {
  LEAPWAVE_ASSERT(space().satisfies_constraints(x), "K acts on a function");
  result.assign(space().n_slots(), 0.);
  add_stiffness(x.data(), result.data());
}

Vector Operator::apply(const Vector &x, const ActiveRanges *active) const {
  LEAPWAVE_ASSERT(space().satisfies_constraints(x), "A acts on a function");
  Vector result = space().zeros();
  add_stiffness(
      x.data(), result.data(), 0,
      [&](int, Index first, Index count) {
        double *sums = result.data() + first;
        vector_loops().multiply(count, 1, inverse_masses.data() + first, sums, sums);
      },
      active);
  space().distribute_constraints(result, active);
  return result;
}

void Operator::divide_by_mass(Vector &load) const {
  multiply(1, inverse_masses, load);
  space().distribute_constraints(load);
}

void Operator::for_each_cell(const std::function<void(std::size_t, const CellLaw &)> &visit) const {
  const SlotLayout &slots = space().layout();
  const std::size_t lanes = slots.lanes;
  CellSampler sampler = space().sampler(lobatto(space().degree() + 1));
  const std::unique_ptr<CellLaw> law = space().physics().cell_law(sampler);
  for (const kernel::Batch &batch : slots.batches)
    for (std::size_t lane = 0; lane < lanes && slots.cell_at[batch.first_cell + lane] >= 0;
         ++lane) {
      law->load(batch.metric, lanes, &coefficients[batch.first_coefficient + lane]);
      for (int i = 0, n_in_patch = power(batch.width, space().dimension()); i < n_in_patch; ++i)
        visit(slots.cell_at[batch.first_cell + i * lanes + lane], *law);
    }
}

double NodalRule::norm(const Vector &x) const {
  return std::sqrt(
      parallel::sum(vector_loops().dot(weights.size(), weights.data(), x.data(), x.data())));
}

} // namespace leapwave
