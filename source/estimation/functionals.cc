#include <leapwave/estimation/functionals.h>
#include <leapwave/estimation/left_out.h>

namespace leapwave {

Functionals::Functionals(const Space &space) : space(space), norms(space, cells_left_out(space)) {}

bool Functionals::reconstructs() const {
  return space.domain().parameters.estimation.functional == FunctionalKind::reconstruction;
}

const ResidualEstimator &Functionals::residual() {
  return estimator ? *estimator : estimator.emplace(norms);
}

const Reconstruction &Functionals::reconstruction() {
  return solves ? *solves : solves.emplace(norms);
}

Functionals::Value Functionals::measure(const Combination &x, const Combination &w, Norm norm,
                                        Role role) {
  if (!reconstructs()) {
    const ResidualEstimator::Terms terms = residual().terms(x, w, norm);
    return {terms.total(), residual_scale(space.dimension(), space.degree(), norm) * terms.total(),
            terms.energy_norm, terms.l2_norm, terms.applied_norm};
  }
  const Vector function = x.formed(), applied = w.formed();
  Vector &correction = solutions[role];
  correction = reconstruction().correction(function, applied, std::move(correction));
  const double size = reconstruction().norms.norm(norm, correction);
  return {size, size, norms.norm(Norm::energy, function), norms.norm(Norm::l2, function),
          norms.norm(Norm::l2, applied)};
}

} // namespace leapwave
