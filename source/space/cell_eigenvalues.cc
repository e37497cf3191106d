#include <leapwave/base/parallel.h>
#include <leapwave/space/operator.h>

namespace leapwave {
namespace {

/// Finds the eigenvalues of as many cells at once as the kernel has lanes.
class EigenvalueQueue {
public:
  EigenvalueQueue(const Physics &physics, int dimension, int degree)
      : shape(shape_tables(degree)),
        find(physics.loops().operator_loops(dimension, degree).largest_eigenvalue),
        weights(lobatto(degree + 1).tensor_weights(dimension)),
        metric(weights.size() * physics.entry_counts(kernel::Metric::full, dimension).each * lanes,
               0.),
        mass(weights.size() * lanes, 1.) {}

  void add(const CellLaw &law, double &eigenvalue) {
    const std::size_t lane = targets.size();
    for (std::size_t node = 0; node < weights.size(); ++node)
      mass[node * lanes + lane] = weights[node] * law.mass(node);
    law.store(kernel::Metric::full, weights, lanes, &metric[lane]);
    targets.push_back(&eigenvalue);
    if (targets.size() == lanes)
      flush();
  }

  void flush() {
    std::vector<double> eigenvalues(lanes);
    find(shape, metric.data(), mass.data(), eigenvalues.data());
    for (std::size_t lane = 0; lane < targets.size(); ++lane)
      *targets[lane] = eigenvalues[lane];
    targets.clear();
  }

private:
  const kernel::Shape &shape;
  decltype(kernel::OperatorLoops::largest_eigenvalue) find;
  std::size_t lanes = kernel::instruction_set().lanes;

  std::vector<double> weights, metric, mass;
  std::vector<double *> targets;
};

double eigenvalue_of_unit_interval(int degree) {
  const kernel::InstructionSet &set = kernel::instruction_set();
  // With c = 1, the metric and the mass are both the weights of the rule.
  std::vector<double> weights, eigenvalues(set.lanes);
  for (const double weight : lobatto(degree + 1).weights)
    weights.insert(weights.end(), set.lanes, weight);
  set.scalar.operator_loops(1, degree).largest_eigenvalue(shape_tables(degree), weights.data(),
                                                          weights.data(), eigenvalues.data());
  return eigenvalues[0];
}

} // namespace

std::vector<double> Operator::step_limits(const NumberedMesh &numbered) {
  const Mesh &mesh = *numbered.mesh;
  const std::vector<CellMedium> &media = numbered.media;
  const int degree = numbered.nodes.degree;
  const double of_interval = eigenvalue_of_unit_interval(degree);
  CellSampler sampler(mesh.geometry(), numbered.medium, lobatto(degree + 1));
  const Physics &physics = physics_of(numbered.medium);
  const std::unique_ptr<CellLaw> law = physics.cell_law(sampler);
  EigenvalueQueue queue(physics, mesh.dimension(), degree);
  std::vector<double> values(mesh.n_cells());
  // Without a closed formula, equal cells take the value of the first of them.
  std::map<std::array<double, 5>, std::size_t> first_of_kind;
  std::vector<std::pair<std::size_t, std::size_t>> copies;
  parallel::together([&] {
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Cell &cell = mesh.cells()[i];
      if (media[i].metric == kernel::Metric::constant && media[i].is_uniform) {
        law->reinit_constant(cell, media[i]);
        if (const std::optional<double> factor = law->separable_eigenvalue()) {
          values[i] = of_interval * *factor;
          continue;
        }
        const Tensor edges = mesh.geometry().jacobian(cell, {}).columns;
        const auto [first, is_new] = first_of_kind.try_emplace(
            {edges[0][0], edges[1][1], edges[2][2], media[i].mean.speed, media[i].mean.shear_speed},
            i);
        if (!is_new) {
          copies.emplace_back(i, first->second);
          continue;
        }
      }
      law->reinit(cell, media[i]);
      queue.add(*law, values[i]);
    }
  });
  queue.flush();
  for (const auto &[copy, original] : copies)
    values[copy] = values[original];
  for (double &value : values)
    value = 2 / std::sqrt(value);
  return values;
}

} // namespace leapwave
