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

Functionals::Value Functionals::measure(const Vector &x, const Vector &w, Norm norm, Role role) {
  if (!reconstructs()) {
    const ResidualEstimator::Terms terms = residual().terms(x, w, norm);
    return {terms.total(), residual_scale(space.dimension(), space.degree(), norm) * terms.total(),
            terms.energy_norm, terms.l2_norm, terms.applied_norm};
  }
  Vector &correction = solutions[role];
  correction = reconstruction().correction(x, w, std::move(correction));
  const double size = reconstruction().norms.norm(norm, correction);
  return {size, size, norms.norm(Norm::energy, x), norms.norm(Norm::l2, x),
          norms.norm(Norm::l2, w)};
}

} // namespace leapwave
