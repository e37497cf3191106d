#include <leapwave/estimation/reconstruction.h>

namespace leapwave {

Reconstruction::Reconstruction(const Norms &low_norms)
    : space(low_norms.space().shared_mesh(), low_norms.space().degree() + 2),
      norms(space, low_norms.left_out()), embedding(low_norms.space(), space),
      solver(space, low_norms.left_out()) {}

/// In 1D the figures are guaranteed bounds, which may lie very close to the error.
double Reconstruction::tolerance() const {
  return space.dimension() == 1 ? 1e-7 : 3e-3;
}

/// The rule on the nodes of Q_{k+2} is exact for W times a basis function.
Vector Reconstruction::load_of(const Vector &w) const {
  Vector load = embedding.raise(w);
  space.fill_hanging(load);
  multiply(1, space.cell_mass(), load);
  space.assemble(load);
  return load;
}

Vector Reconstruction::correction(const Vector &x, const Vector &w, Vector guess) const {
  Vector load;
  space.stiffness(embedding.raise(x), load);
  mix(1, load_of(w), -1, load);
  return solver.solve(std::move(load), tolerance(), std::move(guess));
}

Vector Reconstruction::invert(const Vector &w) const {
  return solver.solve(load_of(w), tolerance());
}

} // namespace leapwave
