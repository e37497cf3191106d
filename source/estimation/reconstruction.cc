#include <leapwave/estimation/reconstruction.h>

namespace leapwave {

Reconstruction::Reconstruction(const Norms &low_norms)
    : op(low_norms.space().shared_mesh(), low_norms.space().medium(),
         low_norms.space().degree() + 2),
      norms(op.space(), low_norms.left_out()), embedding(low_norms.space(), op.space()),
      solver(op, low_norms.left_out()) {}

/// In 1D the estimates are guaranteed bounds, which may lie very close to the error.
double Reconstruction::tolerance() const {
  return op.space().dimension() == 1 ? 1e-7 : 3e-3;
}

/// The rule on the nodes of Q_{k+2} is exact for W times a basis function.
Vector Reconstruction::load_of(const Vector &w) const {
  Vector load = embedding.raise(w);

  multiply(1, solver.problem().nodal.weights, load);
  op.space().assemble(load);
  return load;
}

Vector Reconstruction::correction(const Vector &x, const Vector &w, Vector guess) {
  Vector load;
  op.stiffness(embedding.raise(x), load);
  mix(1, load_of(w), -1, load);
  return solver.solve(std::move(load), tolerance(), std::move(guess));
}

Vector Reconstruction::invert(const Vector &w) {
  return solver.solve(load_of(w), tolerance());
}

} // namespace leapwave
