#include <leapwave/base/parallel.h>
#include <leapwave/space/operator.h>

#include <map>

namespace leapwave {
namespace {

/// Finds the eigenvalues of as many cells at once as the kernel has lanes.
class EigenvalueQueue {
public:
  EigenvalueQueue(int dimension, int degree, int n_components)
      : shape(shape_tables(degree)), find(kernel::instruction_set()
                                              .operator_loops(dimension, degree, n_components)
                                              .largest_eigenvalue),
        dimension(dimension),
        n_entries(kernel::entry_counts(kernel::Metric::full, dimension, n_components).each),
        weights(lobatto(degree + 1).tensor_weights(dimension)),
        metric(weights.size() * n_entries * lanes, 0.), mass(weights.size() * lanes, 1.) {}

  void add(std::span<const Coefficients> cell, double &eigenvalue) {
    const std::size_t lane = targets.size();
    for (std::size_t node = 0; node < cell.size(); ++node) {
      mass[node * lanes + lane] = weights[node] * cell[node].mass;
      for (int entry = 0; entry < n_entries; ++entry)
        metric[(node * n_entries + entry) * lanes + lane] =
            weights[node] * cell[node].metric[entry];
    }
    enter(eigenvalue);
  }

  void add(std::span<const SolidPoint> cell, double &eigenvalue) {
    const std::size_t lane = targets.size();
    for (std::size_t node = 0; node < cell.size(); ++node)
      mass[node * lanes + lane] = weights[node] * cell[node].mass();
    store_entries(cell, weights, kernel::Metric::full, dimension, lanes, &metric[lane]);
    enter(eigenvalue);
  }

  void flush() {
    std::vector<double> eigenvalues(lanes);
    find(shape, metric.data(), mass.data(), eigenvalues.data());
    for (std::size_t lane = 0; lane < targets.size(); ++lane)
      *targets[lane] = eigenvalues[lane];
    targets.clear();
  }

private:
  void enter(double &eigenvalue) {
    targets.push_back(&eigenvalue);
    if (targets.size() == lanes)
      flush();
  }

  const kernel::Shape &shape;
  decltype(kernel::OperatorLoops::largest_eigenvalue) find;
  std::size_t lanes = kernel::instruction_set().lanes;
  int dimension, n_entries;
  std::vector<double> weights, metric, mass;
  std::vector<double *> targets;
};

double eigenvalue_of_unit_interval(int degree) {
  double eigenvalue = 0;
  EigenvalueQueue queue(1, degree, 1);
  queue.add(std::vector(degree + 1, Coefficients{{1}, 1}), eigenvalue);
  queue.flush();
  return eigenvalue;
}

} // namespace

std::vector<double> Operator::step_limits(const Skeleton &skeleton) {
  const Mesh &mesh = *skeleton.mesh;
  const std::vector<CellMedium> &media = skeleton.media;
  const int degree = skeleton.nodes.degree;
  const double of_interval = eigenvalue_of_unit_interval(degree);
  CellSampler sampler(mesh.geometry(), skeleton.medium, lobatto(degree + 1));
  EigenvalueQueue queue(mesh.dimension(), degree, skeleton.medium.n_components());
  std::vector<double> values(mesh.n_cells());
  // A solid has no closed formula, so its equal cells take the value of the first of them.
  std::map<std::array<double, 5>, std::size_t> first_of_kind;
  std::vector<std::size_t> originals(skeleton.medium.is_solid() ? values.size() : 0);
  const auto add_solid = [&](std::size_t i) {
    const Cell &cell = mesh.cells()[i];
    originals[i] = i;
    if (media[i].metric == kernel::Metric::constant && media[i].is_uniform) {
      const Tensor edges = mesh.geometry().jacobian(cell, {}).columns;
      const Material &material = media[i].mean;
      originals[i] =
          first_of_kind
              .try_emplace(
                  {edges[0][0], edges[1][1], edges[2][2], material.speed, material.shear_speed}, i)
              .first->second;
    }
    if (originals[i] == i)
      queue.add(sampler.solid(cell, media[i]), values[i]);
  };
  parallel::together([&] {
    for (std::size_t i = 0; i < values.size(); ++i)
      if (skeleton.medium.is_solid()) {
        add_solid(i);
      } else if (media[i].metric == kernel::Metric::constant && media[i].is_uniform) {
        // A constant stiffness may come with a mass that varies.
        const Coefficients constant = sampler.constant_coefficients(mesh.cells()[i], media[i]);
        for (int d = 0; d < mesh.dimension(); ++d)
          values[i] += of_interval * constant.metric[d] / constant.mass;
      } else {
        queue.add(sampler.coefficients(mesh.cells()[i], media[i]), values[i]);
      }
  });
  queue.flush();
  for (std::size_t i = 0; i < originals.size(); ++i)
    values[i] = values[originals[i]];
  for (double &value : values)
    value = 2 / std::sqrt(value);
  return values;
}

} // namespace leapwave
