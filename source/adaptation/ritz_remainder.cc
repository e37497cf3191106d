#include <leapwave/adaptation/initial_data.h>

#include <leapwave/base/parallel.h>

#include <deque>

namespace leapwave {
namespace {

/// This share of the low degree's error is small, because what is missed rings in the smallest cell
/// and counts about as many times as that cell is smaller than the domain.
constexpr double precision = 1e-5;
/// Two degrees further on, a smooth function's Legendre coefficients have fallen below this share.
constexpr double smooth_decay = 0.03;
/// These suffice for a singular point. A jump along a line would go on for ever.
constexpr int most_splits = 40;
constexpr double rounding = 1e-13;

Matrix1d to_legendre(const Rule &rule) {
  const int n = static_cast<int>(rule.points.size());
  Matrix1d matrix{n, n, {}};
  for (int mode = 0; mode < n; ++mode)
    for (int i = 0; i < n; ++i)
      matrix.entries[mode * n + i] =
          (2 * mode + 1) * rule.weights[i] * std::legendre(mode, 2 * rule.points[i] - 1);
  return matrix;
}

using Counts = std::array<int, 3>;

/// Returns the largest coefficient of each degree, the highest of a mode's three.
std::array<double, max_points_1d> by_degree(const CellValues &modes, const Counts &counts) {
  std::array<double, max_points_1d> largest{};
  for (int k = 0, i = 0; k < counts[2]; ++k)
    for (int j = 0; j < counts[1]; ++j)
      for (int l = 0; l < counts[0]; ++l, ++i) {
        double &entry = largest[std::max({l, j, k})];
        entry = std::max(entry, std::abs(modes[i]));
      }
  return largest;
}

/// Integrates (u − Y) times each basis function over a cell's unit cube, or over a face of it.
class Moments {
public:
  Moments(const Space &space, const Formula &formula, double time)
      : geometry(space.geometry()), formula(formula), time(time), dimension(space.dimension()),
        n_values(space.nodes_per_cell()), nodes(lobatto(space.degree() + 1).points),
        rule(gauss(space.degree() + 3)), modes_of(to_legendre(rule)) {}

  /// `face` is −1 for the cube.
  void integrate(const Cell &cell, int face, const CellValues &y, double tolerance,
                 CellValues &sums) {
    std::fill_n(sums.begin(), n_values, 0.);
    const int normal = face < 0 ? -1 : face / 2, extent = face < 0 ? dimension : dimension - 1;
    Piece whole{{}, 1};
    if (face >= 0)
      whole.origin[normal] = face % 2;
    int n_splits = 0;
    for (std::deque<Piece> pieces{whole}; !pieces.empty(); pieces.pop_front()) {
      const Piece piece = pieces.front();
      const double measure = std::pow(piece.size, extent);
      sample(cell, piece, normal);
      if (extent == 0 || n_splits == most_splits || is_smooth(normal, tolerance / measure)) {
        add(piece, normal, measure, y, sums);
        continue;
      }
      ++n_splits;
      for (int child = 0; child < 1 << dimension; ++child)
        if (face < 0 || (child >> normal & 1) == 0) {
          Piece &part = pieces.emplace_back(Piece{piece.origin, piece.size / 2});
          for (int d = 0; d < dimension; ++d)
            part.origin[d] += (child >> d & 1) * part.size;
        }
    }
  }

private:
  struct Piece {
    Point origin;
    double size;
  };

  Counts counts(int normal) const {
    Counts result{1, 1, 1};
    for (int d = 0; d < dimension; ++d)
      result[d] = d == normal ? 1 : static_cast<int>(rule.points.size());
    return result;
  }

  template <typename Visit>
  void for_each_point(int normal, const Visit &visit) const {
    const Counts n = counts(normal);
    for (int k = 0, i = 0; k < n[2]; ++k)
      for (int j = 0; j < n[1]; ++j)
        for (int l = 0; l < n[0]; ++l)
          visit(i++, Counts{l, j, k});
  }

  void sample(const Cell &cell, const Piece &piece, int normal) {
    for_each_point(normal, [&](int i, const Counts &index) {
      Point reference = piece.origin;
      for (int d = 0; d < dimension; ++d)
        reference[d] += d == normal ? 0 : piece.size * rule.points[index[d]];
      values[i] = formula(geometry.map(cell, reference), time);
    });
  }

  bool is_smooth(int normal, double tolerance) const {
    static const Matrix1d keep{1, 1, {1}};
    std::array matrices{&modes_of, &modes_of, &modes_of};
    if (normal >= 0)
      matrices[normal] = &keep;
    CellValues modes;
    apply_tensor(dimension, matrices, values.data(), modes.data());
    const auto sizes = by_degree(modes, counts(normal));
    const std::size_t top = rule.points.size() - 1;
    const double tail = std::max(sizes[top], sizes[top - 1]);
    return tail <= std::max({tolerance, rounding * sizes[0],
                             smooth_decay * std::max(sizes[top - 2], sizes[top - 3])});
  }

  void add(const Piece &piece, int normal, double measure, const CellValues &y, CellValues &sums) {
    std::array<Matrix1d, 3> there, back;
    for (int d = 0; d < dimension; ++d) {
      there[d] = d == normal ? interpolation(nodes, std::array{piece.origin[d]})
                             : interpolation(nodes, rule.points, piece.origin[d], piece.size);
      back[d] = there[d].transposed();
    }
    CellValues own;
    apply_tensor(dimension, {there.data(), &there[1], &there[2]}, y.data(), own.data());
    for_each_point(normal, [&](int i, const Counts &index) {
      own[i] = measure * (values[i] - own[i]);
      for (int d = 0; d < dimension; ++d)
        own[i] *= d == normal ? 1 : rule.weights[index[d]];
    });
    apply_tensor(dimension, {back.data(), &back[1], &back[2]}, own.data(), own.data());
    for (int node = 0; node < n_values; ++node)
      sums[node] += own[node];
  }

  const Geometry &geometry;
  const Formula &formula;
  double time;
  int dimension, n_values;
  const std::vector<double> &nodes;
  const Rule &rule;
  Matrix1d modes_of;
  CellValues values{};
};

/// A cell's errors times `energy_factor` scale with their energy norm.
struct Roughness {
  double energy_factor, low_error, tail;
};

std::vector<Roughness> roughness_of(const Space &space, const Vector &y, int component,
                                    int low_degree) {
  const int n = space.degree() + 1, dimension = space.dimension();
  const Matrix1d to_gauss = interpolation(lobatto(n).points, gauss(n).points),
                 modes_of = to_legendre(gauss(n));
  std::vector<Roughness> result;
  for (std::size_t cell = 0; cell < space.mesh().n_cells(); ++cell) {
    CellValues modes;
    space.read(y, cell, modes.data(), component);
    apply_tensor(dimension, to_gauss, modes.data(), modes.data());
    apply_tensor(dimension, modes_of, modes.data(), modes.data());
    const auto sizes = by_degree(modes, {n, dimension > 1 ? n : 1, dimension > 2 ? n : 1});
    const double tail = std::max(sizes[n - 1], sizes[n - 2]);
    result.push_back(
        {std::pow(space.geometry().diameter(space.mesh().cells()[cell]), dimension / 2. - 1),
         std::max(tail, sizes[std::min(low_degree + 1, n - 1)]),
         tail > rounding * sizes[0] ? tail : 0});
  }
  return result;
}

/// Adds K's share of a cell, given ∫ ∂(u − Y) φ of one component along each direction.
void add_load(const Space &space, CellLaw &law, const Matrix1d &test_slope, const Matrix1d &keep,
              std::size_t number, int component, const std::array<CellValues, 3> &slopes,
              Vector &load) {
  const int dimension = space.dimension(), n_values = space.nodes_per_cell();
  const Cell &cell = space.mesh().cells()[number];
  std::vector<Tensor> fluxes(n_values);
  law.reinit(cell, space.media()[number]);
  for (int node = 0; node < n_values; ++node) {
    Tensor given{};
    for (int d = 0; d < dimension; ++d)
      given[component][d] = slopes[d][node];
    fluxes[node] = law.flux(node, given);
  }
  for (int c = 0; c < space.n_components(); ++c)
    for (int d = 0; d < dimension; ++d) {
      CellValues flux;
      std::ranges::transform(fluxes, flux.begin(), [&](const Tensor &own) { return own[c][d]; });
      apply_tensor(dimension, d, test_slope, keep, flux.data(), flux.data());
      space.add(flux.data(), number, load, c);
    }
}

} // namespace

Vector ritz_remainder(const Space &space, const Formula &formula, double time,
                      const Vector &interpolant, int low_degree) {
  std::vector<std::vector<Roughness>> of_components;
  double largest = 0;
  for (int c = 0; c < space.n_components(); ++c)
    for (const Roughness &own :
         of_components.emplace_back(roughness_of(space, interpolant, c, low_degree)))
      largest = std::max(largest, own.energy_factor * own.low_error);
  largest = parallel::max(largest);

  const int dimension = space.dimension(), n_values = space.nodes_per_cell();
  const Rule &nodes = lobatto(space.degree() + 1);
  const Matrix1d keep = interpolation(nodes.points, nodes.points),
                 test_slope = differentiation(nodes.points, nodes.points).transposed();
  CellSampler sampler = space.sampler(nodes);
  const std::unique_ptr<CellLaw> law = space.physics().cell_law(sampler);
  Vector load = space.zeros();
  parallel::together([&] {
    CellValues y, inside, on_face;
    std::array<CellValues, 3> slopes;
    for (int c = 0; c < space.n_components(); ++c) {
      Moments moments(space, formula.component(c), time);
      const std::vector<Roughness> &roughness = of_components[c];
      for (std::size_t number = 0; number < roughness.size(); ++number) {
        const double tolerance = precision * largest / roughness[number].energy_factor;
        if (roughness[number].tail <= tolerance)
          continue;
        const Cell &cell = space.mesh().cells()[number];
        space.read(interpolant, number, y.data(), c);
        moments.integrate(cell, -1, y, tolerance, inside);
        // Each direction gets ∫ ∂(u − Y) φ.
        for (int d = 0; d < dimension; ++d) {
          apply_tensor(dimension, d, test_slope, keep, inside.data(), slopes[d].data());
          for (int side = 0; side < 2; ++side) {
            moments.integrate(cell, 2 * d + side, y, tolerance, on_face);
            for (int node = 0; node < n_values; ++node)
              slopes[d][node] =
                  side == 0 ? -slopes[d][node] - on_face[node] : slopes[d][node] + on_face[node];
          }
        }
        add_load(space, *law, test_slope, keep, number, c, slopes, load);
      }
    }
  });
  space.assemble(load);
  return load;
}

} // namespace leapwave
