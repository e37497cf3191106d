#include <leapwave/estimation/dirichlet_data.h>

#include <leapwave/base/parallel.h>

#include <numeric>

namespace leapwave {

CellMarks cells_at_dirichlet_values(const Space &space) {
  return space.medium().has_dirichlet_values() ? space.cells_touching(BoundaryKind::dirichlet)
                                               : CellMarks();
}

Vector continued_to_the_boundary(const Space &space, Vector applied) {
  const int n = space.degree() + 1, dimension = space.dimension();
  const std::span<const double> nodes = lobatto(n).points;
  const Matrix1d outwards = interpolation(nodes.subspan(1), nodes.first(1));
  std::vector<std::vector<int>> on_face;
  for (int face = 0; face < 2 * dimension; ++face)
    on_face.push_back(points_on_face(dimension, n, face));

  Vector sums = space.zeros(), counts = space.zeros();
  for (std::size_t cell = 0; cell < space.mesh().n_cells(); ++cell) {
    std::vector<int> faces;
    for (int face = 0; face < 2 * dimension; ++face)
      if (space.medium().boundary(space.mesh().cells()[cell], face) == BoundaryKind::dirichlet)
        faces.push_back(face);
    if (faces.empty())
      continue;
    // Where two faces meet, the second is continued from what the first has got.
    for (int c = 0; c < space.n_components(); ++c) {
      CellValues values;
      space.read(applied, cell, values.data(), c);
      for (const int face : faces)
        for (const int node : on_face[face]) {
          const int inwards = power(n, face / 2) * (face % 2 == 0 ? 1 : -1);
          values[node] = 0;
          for (int i = 1; i < n; ++i)
            values[node] += outwards(0, i - 1) * values[node + i * inwards];
        }
      for (const int face : faces)
        for (const int node : on_face[face]) {
          const Index slot = space.slots_of(cell)[node] + space.offset(c);
          sums[slot] += values[node];
          ++counts[slot];
        }
    }
  }
  for (Vector *shares : {&sums, &counts})
    space.exchange().sum(shares->data(), space.n_slots());
  for (const Index slot : space.layout().dirichlet)
    applied[slot] = counts[slot] > 0 ? sums[slot] / counts[slot] : 0;
  space.distribute_constraints(applied);
  return applied;
}

BoundaryError::BoundaryError(const Norms &norms, Formula values, double start, double end)
    : norms(norms), values(std::move(values)), start(start), end(end),
      has_faces(norms.space().dimension() > 1 && this->values.depends_on_space()) {
  const Space &space = norms.space();
  for (std::size_t cell = 0; has_faces && cell < space.mesh().n_cells(); ++cell)
    for (int face = 0; face < 2 * space.dimension(); ++face)
      if (norms.counts(cell) &&
          space.medium().boundary(space.mesh().cells()[cell], face) == BoundaryKind::dirichlet)
        faces.emplace_back(cell, face);
}

std::vector<double> BoundaryError::cell_squares(Norm norm, int derivative, double time,
                                                double step) const {
  const Space &space = norms.space();
  std::vector<double> squares(space.mesh().n_cells());
  if (faces.empty() || (derivative > 0 && !values.depends_on_time()))
    return squares;
  const TimeGrid grid{step, start, end, 2};
  const double square = step * step;
  const Stencil stencil =
      grid.at(time, derivative == 0   ? Weights{1}
                    : derivative == 1 ? grid.central()
                                      : Weights{1 / square, -2 / square, 1 / square});
  const int n = space.degree() + 1, face_dimension = space.dimension() - 1;
  const Rule &rule = gauss(n + 2);
  const std::vector<double> weights = rule.tensor_weights(face_dimension);
  const Matrix1d to_rule = interpolation(lobatto(n).points, rule.points);
  for (const auto &[number, given_face] : faces) {
    const Cell &cell = space.mesh().cells()[number];
    const int face = given_face;
    const auto sample = [&](const Formula &formula, const std::vector<double> &points,
                            CellValues &result) {
      const int count = static_cast<int>(points.size());
      for (int i = 0; i < power(count, face_dimension); ++i) {
        Point reference{};
        for (int d = 0, rest = i; d <= face_dimension; ++d)
          reference[d] =
              d == face / 2 ? face % 2 : points[std::exchange(rest, rest / count) % count];
        const Point point = space.geometry().map(cell, reference);
        result[i] = 0;
        for (const auto [when, weight] : stencil)
          result[i] += weight * formula(point, when);
      }
    };
    double mean_square = 0;
    for (int c = 0; c < values.n_components(); ++c) {
      CellValues interpolant, exact;
      sample(values.component(c), lobatto(n).points, interpolant);
      apply_tensor(face_dimension, to_rule, interpolant.data(), interpolant.data());
      sample(values.component(c), rule.points, exact);
      for (std::size_t i = 0; i < weights.size(); ++i)
        mean_square += weights[i] * std::pow(interpolant[i] - exact[i], 2);
    }
    // The error changes its sign at each node.
    const FaceSize size = space.geometry().face_size(cell, face);
    const double wavenumber = std::numbers::pi * n * std::sqrt(face_dimension) / size.diameter;
    const Material &material = space.media()[number].mean;
    squares[number] += size.area * mean_square *
                       (norm == Norm::energy ? material.modulus() * wavenumber
                                             : material.weight / (2 * wavenumber));
  }
  return squares;
}

double BoundaryError::norm(Norm norm, int derivative, double time, double step) const {
  if (!has_faces)
    return 0;
  std::vector<double> squares;
  parallel::together([&] { squares = cell_squares(norm, derivative, time, step); });
  return std::sqrt(parallel::sum(std::reduce(squares.begin(), squares.end())));
}

} // namespace leapwave
