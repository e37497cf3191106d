#include <leapwave/postprocess/snapshots.h>
#include <leapwave/solver/error_postprocessor.h>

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

/// This reads a solution at the evenly spaced points of a snapshot, in the cells outside a PML.
class SnapshotSampler {
public:
  SnapshotSampler(Solution &solution, const StepSolution &now);
  SnapshotSampler(const SnapshotSampler &) = delete;

  /// Collective. The result reads through this sampler.
  Snapshot snapshot(long mesh_number, bool with_indicator);

private:
  using Fill = std::function<void(std::size_t, double *)>;
  Fill values_of(const Vector &x) const;
  Fill speeds_of(Wave wave);
  /// `write` makes so many values of the gradient of U at each point.
  Fill of_gradient(int width, void (*write)(const Tensor &, double *));
  const Cell &cell(std::size_t i) const { return space.mesh().cells()[shown[i]]; }

  Solution &solution;
  const StepSolution &now;
  const Space &space;
  Rule even;
  Matrix1d to_even;
  CellSampler sampler;
  CellSlopes slopes;
  std::vector<std::size_t> shown;
  std::vector<double> squares;
};

SnapshotSampler::SnapshotSampler(Solution &solution, const StepSolution &now)
    : solution(solution), now(now), space(solution.space()), even(evenly_spaced(space.degree())),
      to_even(interpolation(lobatto(space.degree() + 1).points, even.points)),
      sampler(space.sampler(even)), slopes(space, even.points) {
  for (std::size_t index = 0; index < space.mesh().n_cells(); ++index)
    if (!space.medium().is_in_layer(space.mesh().cells()[index]))
      shown.push_back(index);
}

SnapshotSampler::Fill SnapshotSampler::values_of(const Vector &x) const {
  return [this, &x](std::size_t i, double *out) {
    const int width = space.n_components() > 1 ? 3 : 1;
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
    Tensor inverse{};
    for (std::size_t point = 0; point < jacobians.size(); ++point, out += width) {
      if (point == 0 || !space.geometry().is_affine(cell(i)))
        inverse = jacobians[point].inverse();
      write(to_gradient(slopes[point], inverse, space.dimension()), out);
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
    squares = solution.estimator.elliptic.cell_squares(now.displacement(),
                                                       now.applied_displacement(), Norm::energy);
    result.indicator = [this](std::size_t i) { return std::sqrt(squares[shown[i]]); };
  }
  if (space.medium().waves().back() == Wave::shear)
    result.shear_speed = speeds_of(Wave::shear);
  if (space.n_components() > 1) {
    result.divergence = of_gradient(1, write_divergence);
    result.curl =
        space.dimension() == 2 ? of_gradient(1, write_plane_curl) : of_gradient(3, write_curl);
  }
  return result;
}

/// A step stands for the times that are nearer to it than to the next, but for rounding.
constexpr double half = 0.499;

} // namespace

void Snapshots::on_step_end(const Moment &moment) {
  const Clock &clock = moment.clock;
  const double start = moment.solution.shot.settings.time.start;
  const auto number = [&](double time) {
    return std::floor((time - start) / (clock.end - start) * (count - 1));
  };
  if (count > 1 ? number(clock.time() + half * clock.time_step) > number(written_until)
                : count == 1 && clock.finished() && written_until < clock.time())
    write(moment);
}

void Snapshots::on_instability(const Moment &moment, std::string &message) {
  if (count == 0)
    return;
  write(moment);
  message += " The last snapshot shows the wave at that time.";
}

void Snapshots::write(const Moment &moment) {
  Solution &solution = moment.solution;
  if (last_mesh.lock() != solution.space().shared_mesh())
    ++mesh_number;
  last_mesh = solution.space().shared_mesh();
  const StepSolution &now = moment.errors.step_solution(solution);
  SnapshotSampler sampler(solution, now);
  files.results().add_snapshot(sampler.snapshot(
      mesh_number, solution.shot.settings.estimation.functional != FunctionalKind::off));
  if (maps != nullptr)
    maps->add_snapshot(solution);
  written_until = now.time + half * now.time_step;
}

} // namespace leapwave
