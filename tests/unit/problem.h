#pragma once

#include <leapwave/adaptation/prescribed.h>
#include <leapwave/base/format.h>
#include <leapwave/input/parameters.h>
#include <leapwave/solver/solution.h>
#include <leapwave/space/interpolation.h>

#include <cstdlib>
#include <random>

namespace leapwave {

/// This holds a set-up and its shot, from "Section/Key=value" settings.
struct Problem {
  explicit Problem(const std::vector<std::string> &settings)
      : parameters(default_parameters(settings)),
        setup(MPI_COMM_WORLD, parameters, import_on_all_ranks(parameters), parameters.shot) {}
  Problem(const std::vector<std::string> &settings, const CoarseMesh &coarse)
      : parameters(default_parameters(settings)),
        setup(MPI_COMM_WORLD, parameters, coarse, parameters.shot) {}

  MeshPlan plan(double time = 0) const {
    return prescribed_plan(setup.base, setup.medium, shot.adaptation, time);
  }
  std::shared_ptr<const Mesh> mesh(double time = 0) const {
    return std::make_shared<Mesh>(plan(time));
  }
  Operator op(double time = 0) const { return {mesh(time), setup.medium, parameters.degree}; }
  Discretization discretize(const StepChoice &choose_step) const {
    return setup.discretize(mesh(), parameters.degree, choose_step);
  }
  /// The longest step that the base mesh allows without local steps.
  double base_limit() const {
    const NumberedMesh base(std::make_shared<Mesh>(MeshPlan(setup.base)), setup.medium,
                            parameters.degree);
    return StepLimits(base, setup.discretize.settings, setup.discretize.ringing).bottleneck().limit;
  }

  const Parameters parameters;
  Setup setup;
  const PlacedShot shot{setup, setup.design};
};

inline Vector sample(const Space &space, const std::function<double(const Point &)> &function) {
  return interpolate(
      space, Formula([&](const Point &p, double) { return function(p); }, false, 3, "test"), 0);
}

/// Varies from node to node on any mesh of a test.
inline double rough(const Point &p) {
  return std::sin(37 * p[0] + 23 * p[1] * p[1] - 29 * p[2] + 11 * p[0] * p[1]);
}

/// A's largest eigenvalue, from below.
inline double by_power_iteration(const Operator &op, Vector x, int n_iterations) {
  const NodalRule nodal(op);
  for (int i = 0; i < n_iterations; ++i) {
    mix(0, x, 1 / nodal.norm(x), x);
    x = op.apply(x);
  }
  return nodal.norm(x);
}

inline Vector zero_on_boundary(const Space &space, Vector x) {
  for (const Index slot : space.layout().dirichlet)
    x[slot] = 0;
  space.distribute_constraints(x);
  return x;
}

inline State synchronized(Vector displacement, Vector velocity) {
  State state;
  state.add(field::displacement, std::move(displacement)).add(field::velocity, std::move(velocity));
  return state;
}

/// Draws the same numbers on every rank and with every standard library.
class Dice {
public:
  explicit Dice(unsigned seed) : engine(seed) {}

  double between(double low, double high) {
    return std::lerp(low, high, std::ldexp(engine(), -32));
  }
  int from_to(int low, int high) { return low + static_cast<int>(engine() % (high - low + 1)); }
  const char *one_of(const std::vector<const char *> &words) {
    return words[engine() % words.size()];
  }

private:
  std::mt19937 engine;
};

/// LEAPWAVE_FUZZ_SCALE lengthens the property tests.
inline int n_cases(int usual) {
  const char *scale = std::getenv("LEAPWAVE_FUZZ_SCALE");
  return usual * (scale != nullptr ? std::max(1, std::atoi(scale)) : 1);
}

} // namespace leapwave
