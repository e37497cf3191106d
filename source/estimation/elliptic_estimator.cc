#include <leapwave/estimation/elliptic_estimator.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/estimation/dirichlet_data.h>
#include <leapwave/estimation/formula_quadrature.h>

#include <numeric>

namespace leapwave {
namespace {

double root_of_sum(const std::vector<double> &squares) {
  return std::sqrt(parallel::sum(std::reduce(squares.begin(), squares.end())));
}

} // namespace

EllipticEstimator::EllipticEstimator(const Operator &op, CellMarks left_out, EstimatorChoice given,
                                     std::vector<double> stretch)
    : op(op), norms(op.space(), std::move(left_out)), choice(std::move(given)),
      stretch(std::move(stretch)) {
  LEAPWAVE_ASSERT(choice.kind != FunctionalKind::kelly || choice.plug_in, "kelly is a plug-in");
  LEAPWAVE_ASSERT(!reconstructs() || !choice.plug_in, "a reconstruction takes no plug-in");
}

ResidualEstimator &EllipticEstimator::residual() {
  return estimator ? *estimator : estimator.emplace(norms, stretch);
}

Reconstruction &EllipticEstimator::reconstruction() {
  return solves ? *solves : solves.emplace(norms);
}

void EllipticEstimator::check() {
  if (choice.plug_in && !plugged)
    plugged = choice.plug_in(op.space());
}

std::vector<double> EllipticEstimator::plugged_squares(const Vector &x, const Vector &w,
                                                       Norm norm) {
  check();
  std::vector<double> squares = plugged(x, w, norm);
  LEAPWAVE_ASSERT(squares.size() == op.space().mesh().n_cells(), "each cell has a share of E");
  const int power_of_h = 2 * static_cast<int>(norm) - (plugs_in_all() ? 0 : 1);
  for (std::size_t cell = 0; cell < squares.size(); ++cell)
    if (!norms.counts(cell))
      squares[cell] = 0;
    else if (!stretch.empty())
      squares[cell] *= std::pow(stretch[cell], power_of_h);
  return squares;
}

Vector EllipticEstimator::continued(Vector applied) const {
  return op.space().medium().has_dirichlet_values()
             ? continued_to_the_boundary(op.space(), std::move(applied))
             : applied;
}

EllipticEstimator::Value EllipticEstimator::measure(const Applied &function, Norm norm, Role role) {
  if (!op.space().medium().has_dirichlet_values())
    return measure_as_given(function, norm, role);
  return measure_as_given({function.x, continued(function.applied.formed())}, norm, role);
}

EllipticEstimator::Value EllipticEstimator::measure_as_given(const Applied &function, Norm norm,
                                                             Role role) {
  if (!reconstructs() && !plugs_in_all()) {
    ResidualEstimator::Terms terms =
        residual().terms(function.x, function.applied, norm, function.active);
    if (choice.plug_in)
      terms.faces =
          root_of_sum(plugged_squares(function.x.formed(), function.applied.formed(), norm));
    const double scale = residual_scale(op.space(), norm);
    return {terms.total(), scale * terms.total(), terms.energy_norm, terms.l2_norm,
            terms.applied_norm};
  }
  const Vector x = function.x.formed(), w = function.applied.formed();
  double size = 0;
  if (reconstructs()) {
    Vector &correction = solutions[role];
    correction = reconstruction().correction(x, w, std::move(correction));
    size = reconstruction().norms.norm(norm, correction);
  } else {
    size = root_of_sum(plugged_squares(x, w, norm));
  }
  return {size, size, norms.norm(Norm::energy, x), norms.norm(Norm::l2, x),
          norms.norm(Norm::l2, w)};
}

std::vector<double> EllipticEstimator::cell_squares(const Vector &x, const Vector &applied,
                                                    Norm norm) {
  const Vector changed = op.space().medium().has_dirichlet_values() ? continued(applied) : Vector();
  const Vector &w = op.space().medium().has_dirichlet_values() ? changed : applied;
  if (plugs_in_all())
    return plugged_squares(x, w, norm);
  auto [squares, of_faces] = residual().shares(x, w, norm);
  if (choice.plug_in)
    of_faces = plugged_squares(x, w, norm);
  const double cells = root_of_sum(squares), faces = root_of_sum(of_faces);
  const double scale = residual_scale(op.space(), norm);
  // (a + b)² = a² (a + b)/a + b² (a + b)/b
  const auto factor = [&](double part) {
    return part > 0 ? scale * scale * (cells + faces) / part : 0;
  };
  for (std::size_t cell = 0; cell < squares.size(); ++cell)
    squares[cell] = factor(cells) * squares[cell] + factor(faces) * of_faces[cell];
  return std::move(squares);
}

double EllipticEstimator::distance(const Applied &function, const Formula &formula, double time,
                                   Norm norm) {
  const auto to_formula = [&](const Space &space, const Combination &x) {
    const Distance both =
        distance_to(space, x, formula, time, norm == Norm::energy, norms.left_out());
    return norm == Norm::energy ? both.energy : both.l2;
  };
  if (!reconstructs()) {
    const Value value = measure(function, norm, Role::spline);
    return value.sharp +
           (formula.is_zero() ? value.norm(norm) : to_formula(op.space(), function.x));
  }
  Reconstruction &high = reconstruction();
  const Vector x = function.x.formed();
  const Vector whole = combined(1, high.correction(x, continued(function.applied.formed())), 1,
                                high.embedding.raise(x));
  return formula.is_zero() ? high.norms.norm(norm, whole) : to_formula(high.op.space(), whole);
}

double EllipticEstimator::norm_of_inverse(const Vector &w, Norm norm,
                                          const std::function<RigidMotions::Mean()> &mean) {
  Reconstruction &high = reconstruction();
  Vector inverse = high.invert(w);
  if (high.solver.problem().rigid)
    high.solver.problem().rigid->add(mean(), inverse);
  return high.norms.norm(norm, inverse);
}

} // namespace leapwave
