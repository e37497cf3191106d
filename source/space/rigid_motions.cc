#include <leapwave/space/rigid_motions.h>

#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>

#include <deal.II/lac/full_matrix.h>

namespace leapwave {

RigidMotions::RigidMotions(const Operator &op)
    : space(op.space()), nodal(op), masses(nodal.weights) {
  space.assemble(masses);
  const int n_components = space.n_components();
  const auto add_motion = [&](const auto &value_at) {
    Vector &motion = motions.emplace_back(space.zeros());
    for (Index slot = 0; slot < motion.size(); ++slot)
      if (space.valences()[slot] > 0)
        motion[slot] = value_at(slot, space.layout().component_of(slot));
    space.distribute_constraints(motion);
  };
  for (int c = 0; c < n_components; ++c)
    add_motion([&](Index, int own) { return own == c ? 1. : 0.; });
  if (n_components > 1) {
    const NodePoints points(space);
    const Box &box = space.geometry().bounding_box();
    const Point middle = moved(box.lower, 0.5, moved(box.upper, -1, box.lower));
    for (int d = n_components == 2 ? 2 : 0; d < 3; ++d) {
      // Its length gives the motion the size of a translation.
      Point axis{};
      axis[d] = 1 / box.diameter();
      add_motion(
          [&](Index slot, int own) { return cross(axis, moved(points[slot], -1, middle))[own]; });
    }
  }

  const std::size_t n = motions.size();
  for (std::size_t entry = 0; entry < n * n; ++entry)
    inverse_products.push_back(vector_loops().dot(
        masses.size(), nodal.weights.data(), motions[entry / n].data(), motions[entry % n].data()));
  parallel::sum(inverse_products);
  dealii::FullMatrix<double> matrix(n, n, inverse_products.data());
  matrix.gauss_jordan();
  for (std::size_t entry = 0; entry < n * n; ++entry)
    inverse_products[entry] = matrix(entry / n, entry % n);
}

RigidMotions::Mean RigidMotions::solve(const Mean &moments) const {
  const std::size_t n = motions.size();
  Mean factors(n);
  for (std::size_t entry = 0; entry < n * n; ++entry)
    factors[entry / n] += inverse_products[entry] * moments[entry % n];
  return factors;
}

RigidMotions::Mean RigidMotions::mean(const Vector &x) const {
  Mean moments(motions.size());
  for (std::size_t i = 0; i < motions.size(); ++i)
    moments[i] = vector_loops().dot(x.size(), nodal.weights.data(), motions[i].data(), x.data());
  parallel::sum(std::span(&moments[0], moments.size()));
  return solve(moments);
}

void RigidMotions::add(const Mean &mean, Vector &x) const {
  for (std::size_t i = 0; i < motions.size(); ++i)
    mix(mean[i], motions[i], 1, x);
}

void RigidMotions::balance(Vector &load) const {
  Mean moments(motions.size());
  for (std::size_t i = 0; i < motions.size(); ++i)
    moments[i] = space.dot(load, motions[i]);
  const Mean factors = solve(moments);
  for (std::size_t i = 0; i < motions.size(); ++i)
    vector_loops().accumulate(load.size(), -factors[i], masses.data(), motions[i].data(),
                              load.data(), load.data());
}

} // namespace leapwave
