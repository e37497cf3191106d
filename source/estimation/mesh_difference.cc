#include <leapwave/base/parallel.h>
#include <leapwave/estimation/mesh_difference.h>

#include <numbers>

namespace leapwave {

/// The finer of both meshes, on which the difference of two functions is exact.
struct MeshDifference::Overlay {
  Overlay(const Functionals &before, const Functionals &after)
      : space(Skeleton(std::make_shared<Mesh>(overlay(before.space.mesh(), after.space.mesh())),
                       after.space.degree()),
              {{}, false}),
        from_old(before.space, space), from_new(after.space, space),
        norms(space, united(from_old.carry(before.norms.left_out()),
                            from_new.carry(after.norms.left_out()))) {}

  Vector difference(const Vector &old, const Vector &now) const {
    return combined(1, from_new.interpolate(now), -1, from_old.interpolate(old));
  }

  /// With h from the coarser mesh at each place.
  const ResidualEstimator &residual() {
    if (estimator)
      return *estimator;
    const std::vector<int> over_old = from_old.levels_gained(), over_new = from_new.levels_gained();
    std::vector<double> stretch(over_old.size());
    for (std::size_t cell = 0; cell < stretch.size(); ++cell)
      stretch[cell] = 1 << std::max(over_old[cell], over_new[cell]);
    return estimator.emplace(norms, stretch);
  }

  Space space;
  MeshPair from_old, from_new;
  Norms norms;
  std::optional<ResidualEstimator> estimator;
  std::optional<Reconstruction> reconstruction;
};

MeshDifference::MeshDifference(const MeshPair &pair, const Functionals &before,
                               const Functionals &after)
    : pair(pair), old_functionals(before), new_functionals(after) {}

MeshDifference::~MeshDifference() = default;

MeshDifference::Overlay &MeshDifference::on_overlay() {
  if (!both)
    both = std::make_unique<Overlay>(old_functionals, new_functionals);
  return *both;
}

double MeshDifference::published(const Side &before, const Side &after, Norm norm) {
  if (new_functionals.reconstructs())
    return by_reconstruction(before, after, norm);
  Overlay &common = on_overlay();
  const ResidualEstimator::Terms terms = common.residual().terms(
      common.difference(before.x, after.x), common.difference(before.applied, after.applied), norm);
  return (norm == Norm::energy ? terms.energy_norm : terms.l2_norm) + terms.total();
}

double MeshDifference::sharp(const Side &before, const Side &after, Norm norm) {
  return new_functionals.reconstructs() ? by_reconstruction(before, after, norm)
                                        : by_short_solve(before, after, norm);
}

/// With no DoF held, R X keeps the mean of X.
double MeshDifference::mean_shift(const Side &before, const Side &after) const {
  return pair.to.mean(after.x) - pair.from.mean(before.x);
}

double MeshDifference::by_reconstruction(const Side &before, const Side &after, Norm norm) {
  Overlay &common = on_overlay();
  if (!common.reconstruction)
    common.reconstruction.emplace(common.norms);
  const Reconstruction &high = *common.reconstruction;
  Vector jump = high.invert(common.difference(before.applied, after.applied));
  if (high.solver.problem().floats)
    mix(mean_shift(before, after), high.solver.problem().free, 1, jump);
  return high.norms.norm(norm, jump);
}

/// The jump is z = 𝒜⁻¹g with g = A⁺X⁺ − A⁻X⁻. A few steps of conjugate gradients find the part of z
/// that the new space can hold, as g changes sign from cell to cell and so acts only nearby. The
/// rest of z is bounded, up to a constant, by (h/kc)^σ ‖g‖ on each cell.
double MeshDifference::by_short_solve(const Side &before, const Side &after, Norm norm) {
  const Space &space = pair.to;
  if (!problem) {
    const CellMarks left_out =
        united(pair.carry(old_functionals.norms.left_out()), new_functionals.norms.left_out());
    problem.emplace(space, left_out);
    counted = complement(left_out, space.mesh());
  }
  MeshPair::Difference g = pair.difference(before.applied, &after.applied, counted);
  const double factor = 1 / (std::numbers::pi * space.degree() * std::sqrt(space.dimension()));
  double unresolved = 0;
  for (std::size_t cell = 0; cell < g.squares.size(); ++cell)
    if (g.squares[cell] > 0) {
      const double scale = factor * space.domain().geometry.diameter(space.mesh().cells()[cell]) /
                           space.media()[cell].mean.speed;
      unresolved += g.squares[cell] * scale * scale * (norm == Norm::l2 ? scale * scale : 1);
    }
  unresolved = parallel::sum(unresolved);

  constexpr int n_steps = 12;
  ConjugateGradients method(*problem, std::move(g.load));
  for (int step = 0; step < n_steps && method.step(); ++step) {
  }
  if (norm == Norm::energy)
    return std::sqrt(method.energy() + unresolved);
  if (problem->floats)
    mix(mean_shift(before, after), problem->free, 1, method.solution);
  return std::hypot(new_functionals.norms.norm(norm, method.solution), std::sqrt(unresolved));
}

} // namespace leapwave
