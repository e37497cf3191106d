#include <leapwave/simulation/snapshot_sampler.h>

namespace leapwave {
namespace {

Rule evenly_spaced(int degree) {
  Rule even;
  for (int i = 0; i <= degree; ++i) {
    even.points.push_back(1. * i / degree);
    even.weights.push_back(1);
  }
  return even;
}

void write_divergence(const Tensor &gradient, double *out) {
  *out = gradient[0][0] + gradient[1][1] + gradient[2][2];
}

void write_plane_curl(const Tensor &gradient, double *out) {
  *out = gradient[1][0] - gradient[0][1];
}

void write_curl(const Tensor &gradient, double *out) {
  for (int d = 0; d < 3; ++d)
    out[d] = gradient[(d + 2) % 3][(d + 1) % 3] - gradient[(d + 1) % 3][(d + 2) % 3];
}

} // namespace

SnapshotSampler::SnapshotSampler(Solution &solution, const Instant &now)
    : solution(solution), now(now), space(solution.space()), even(evenly_spaced(space.degree())),
      to_even(interpolation(lobatto(space.degree() + 1).points, even.points)),
      sampler(space.sampler(even)), slopes(space, even.points) {
  for (std::size_t index = 0; index < space.mesh().n_cells(); ++index)
    if (!space.medium().is_in_layer(space.mesh().cells()[index]))
      shown.push_back(index);
}

SnapshotSampler::Fill SnapshotSampler::values_of(const Vector &x) const {
  return [this, &x](std::size_t i, double *out) {
    const int width = space.medium().is_solid() ? 3 : 1;
    CellValues values;
    for (int c = 0; c < width; ++c) {
      const bool exists = c < space.n_components();
      if (exists) {
        space.read(x, shown[i], values.data(), c);
        apply_tensor(space.dimension(), to_even, values.data(), values.data());
      }
      for (int point = 0, n = space.nodes_per_cell(); point < n; ++point)
        out[point * width + c] = exists ? values[point] : 0;
    }
  };
}

SnapshotSampler::Fill SnapshotSampler::speeds_of(Wave wave) {
  return [this, wave](std::size_t i, double *speeds) {
    const auto speed = wave == Wave::main ? &Material::speed : &Material::shear_speed;
    if (const CellMedium &medium = space.media()[shown[i]]; medium.is_uniform)
      std::fill_n(speeds, space.nodes_per_cell(), medium.mean.*speed);
    else
      std::ranges::transform(sampler.materials(cell(i)), speeds, speed);
    // Users know the speeds at the reference frequency.
    if (const Attenuation *law = space.medium().attenuation())
      for (const double loss : sampler.losses(cell(i), wave))
        *speeds++ /= law->at(loss).speed_factor;
  };
}

SnapshotSampler::Fill SnapshotSampler::of_gradient(int width,
                                                   void (*write)(const Tensor &, double *)) {
  return [this, width, write, jacobians = std::vector<Jacobian>(space.nodes_per_cell())](
             std::size_t i, double *out) mutable {
    slopes.read(now.displacement(), shown[i]);
    space.geometry().differentiate(cell(i), even.points, jacobians.data());
    SolidPoint at;
    for (std::size_t point = 0; point < jacobians.size(); ++point, out += width) {
      if (point == 0 || !space.geometry().is_affine(cell(i)))
        at.inverse = jacobians[point].inverse();
      write(at.to_gradient(slopes[point], space.dimension()), out);
    }
  };
}

Snapshot SnapshotSampler::snapshot(long mesh_number, bool with_indicator) {
  Snapshot result{
      now.time,
      space.dimension(),
      space.degree(),
      shown.size(),
      mesh_number,
      [this](std::size_t i, Point *points) { space.geometry().map(cell(i), even.points, points); },
      values_of(now.displacement()),
      values_of(now.true_velocity()),
      speeds_of(Wave::main),
      [this](std::size_t i) { return space.mesh().level(cell(i)); },
      [this](std::size_t i) { return int{solution.discretization().cell_levels[shown[i]]}; },
      {}};
  if (with_indicator) {
    squares = solution.estimator.functionals.cell_squares(now.displacement(),
                                                          now.applied_displacement(), Norm::energy);
    result.indicator = [this](std::size_t i) { return std::sqrt(squares[shown[i]]); };
  }
  if (space.medium().is_solid()) {
    result.shear_speed = speeds_of(Wave::shear);
    result.divergence = of_gradient(1, write_divergence);
    result.curl =
        space.dimension() == 2 ? of_gradient(1, write_plane_curl) : of_gradient(3, write_curl);
  }
  return result;
}

} // namespace leapwave
