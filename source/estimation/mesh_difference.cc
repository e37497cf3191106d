#include <leapwave/base/parallel.h>
#include <leapwave/estimation/dirichlet_data.h>
#include <leapwave/estimation/mesh_difference.h>

namespace leapwave {

namespace {

/// The space has no patches, whose cells would have to share one h.
std::shared_ptr<const Space> overlay_space(const Space &before, const Space &after) {
  return std::make_shared<Space>(
      NumberedMesh(std::make_shared<Mesh>(overlay(before.mesh(), after.mesh())), after.medium(),
                   after.degree()),
      LayoutOptions{{}, false});
}

/// A X says nothing on Dirichlet nodes, so a difference of two leaves out the cells at values.
CellMarks left_out_of(const EllipticEstimator &elliptic) {
  return united(elliptic.norms.left_out(), cells_at_dirichlet_values(elliptic.op.space()));
}

/// D takes h from the coarser mesh at each place.
std::vector<double> stretch_to_coarser(const MeshPair &from_old, const MeshPair &from_new) {
  const std::vector<int> over_old = from_old.levels_gained(), over_new = from_new.levels_gained();
  std::vector<double> stretch(over_old.size());
  for (std::size_t cell = 0; cell < stretch.size(); ++cell)
    stretch[cell] = 1 << std::max(over_old[cell], over_new[cell]);
  return stretch;
}

} // namespace

/// On the finer of both meshes, the difference of two functions is exact.
struct MeshDifference::Overlay {
  Overlay(const EllipticEstimator &before, const EllipticEstimator &after)
      : op(overlay_space(before.op.space(), after.op.space())),
        from_old(before.op.space(), op.space()), from_new(after.op.space(), op.space()),
        elliptic(op,
                 united(from_old.carry(left_out_of(before)), from_new.carry(left_out_of(after))),
                 after.choice, stretch_to_coarser(from_old, from_new)) {}

  Vector difference(const Vector &old, const Vector &now) const {
    return combined(1, from_new.interpolate(now), -1, from_old.interpolate(old));
  }

  Operator op;
  MeshPair from_old, from_new;
  EllipticEstimator elliptic;
};

MeshDifference::MeshDifference(const MeshPair &pair, const EllipticEstimator &before,
                               const EllipticEstimator &after)
    : pair(pair), old_elliptic(before), new_elliptic(after) {}

MeshDifference::~MeshDifference() = default;

MeshDifference::Overlay &MeshDifference::on_overlay() {
  if (!both)
    both = std::make_unique<Overlay>(old_elliptic, new_elliptic);
  return *both;
}

double MeshDifference::published(const Side &before, const Side &after, Norm norm) {
  if (new_elliptic.reconstructs())
    return by_reconstruction(before, after, norm);
  Overlay &common = on_overlay();
  const EllipticEstimator::Value value = common.elliptic.measure(
      {common.difference(before.x, after.x), common.difference(before.applied, after.applied)},
      norm, EllipticEstimator::Role::displacement);
  return value.norm(norm) + value.published;
}

double MeshDifference::sharp(const Side &before, const Side &after, Norm norm) {
  return new_elliptic.reconstructs() ? by_reconstruction(before, after, norm)
                                     : by_short_solve(before, after, norm);
}

/// With no DoF held, R X keeps the mean of X.
RigidMotions::Mean MeshDifference::mean_shift(const Side &before, const Side &after) const {
  return RigidMotions(new_operator()).mean(after.x) - RigidMotions(old_operator()).mean(before.x);
}

double MeshDifference::by_reconstruction(const Side &before, const Side &after, Norm norm) {
  Overlay &common = on_overlay();
  return common.elliptic.norm_of_inverse(common.difference(before.applied, after.applied), norm,
                                         [&] { return mean_shift(before, after); });
}

/// The jump is z = 𝒜⁻¹g with g = A⁺X⁺ − A⁻X⁻. A few steps of conjugate gradients find the part of z
/// that the new space can hold, as g changes sign from cell to cell and so acts only nearby. The
/// rest of z is bounded, up to a constant, by (h/kc)^σ ‖g‖ on each cell.
double MeshDifference::by_short_solve(const Side &before, const Side &after, Norm norm) {
  const Space &space = pair.to;
  if (!problem) {
    const CellMarks left_out =
        united(pair.carry(left_out_of(old_elliptic)), left_out_of(new_elliptic));
    problem.emplace(new_operator(), left_out);
    counted = complement(left_out, space.mesh());
  }
  MeshPair::Difference g = pair.difference(before.applied, &after.applied, counted);
  const double factor = 1 / (std::numbers::pi * space.degree() * std::sqrt(space.dimension()));
  double unresolved = 0;
  for (std::size_t cell = 0; cell < g.squares.size(); ++cell)
    if (g.squares[cell] > 0) {
      const double scale = factor * space.geometry().diameter(space.mesh().cells()[cell]) /
                           space.media()[cell].mean.least_speed();
      unresolved += g.squares[cell] * scale * scale * (norm == Norm::l2 ? scale * scale : 1);
    }
  unresolved = parallel::sum(unresolved);

  constexpr int n_steps = 12;
  ConjugateGradients method(*problem, std::move(g.load));
  for (int step = 0; step < n_steps && method.step(); ++step) {
  }
  if (norm == Norm::energy)
    return std::sqrt(method.energy() + unresolved);
  if (problem->rigid)
    problem->rigid->add(mean_shift(before, after), method.solution);
  return std::hypot(new_elliptic.norms.norm(norm, method.solution), std::sqrt(unresolved));
}

} // namespace leapwave
