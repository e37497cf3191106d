// Runs a parameter file twice, the second time with half the h and Δt, or half the tolerance.
// Prints each figure's order of convergence and its ratio to the error. Those are of size one, as
// the harness's absolute tolerance needs.

#include <leapwave/leapwave.h>

#include <cmath>
#include <cstdio>
#include <iostream>

namespace {

using leapwave::Summary;

void print(const char *name, double before, double after, std::optional<double> error) {
  std::printf("%s: order %.1f", name, std::log2(before / after));
  if (error)
    std::printf(", %.1f times the error", after / *error);
  std::printf("\n");
}

void print_orders(const Summary &coarse, const Summary &fine) {
  const auto displacement = fine.error.displacement, velocity = fine.error.velocity;
  std::printf("time levels %d, mesh changes %ld\n", fine.time_levels, fine.mesh_changes);
  if (displacement) {
    print("displacement error", *coarse.error.displacement, *displacement, displacement);
    if (velocity)
      print("velocity error", *coarse.error.velocity, *velocity, velocity);
  } else {
    std::printf("share of the energy that stays: %.2f\n", fine.energy.final / fine.energy.max);
  }
  print("sharp displacement", coarse.sharp->displacement, fine.sharp->displacement, displacement);
  print("sharp velocity", coarse.sharp->velocity, fine.sharp->velocity, velocity);
  if (fine.measured.displacement) {
    print("measured displacement", *coarse.measured.displacement, *fine.measured.displacement,
          displacement);
    print("top of the bracket", *coarse.measured.upper, *fine.measured.upper, displacement);
  }
  if (fine.published)
    print("published displacement", coarse.published->displacement, fine.published->displacement,
          displacement);
}

/// The meshes of an adaptive run turn on rounding, so only what it promises is printed.
void print_promises(const Summary &run) {
  const double allowed = *run.tolerance * std::sqrt(2 * run.energy.max);
  const auto word = [](bool holds) { return holds ? "yes" : "no"; };
  std::printf("tolerance %g: estimate below it %s, above a tenth of it %s, error below that %s\n",
              *run.tolerance, word(run.sharp->displacement <= allowed),
              word(run.sharp->displacement > allowed / 10),
              word(*run.error.displacement <= run.sharp->displacement));
}

void print_trace_promises(const Summary &run) {
  const double tolerance = *run.measured.tolerance;
  std::printf("tolerance %g: misfit below it %s\n", tolerance,
              *run.measured.traces <= tolerance ? "yes" : "no");
}

} // namespace

int main(int argc, char **argv) {
  const leapwave::Session session(argc, argv);
  // The first mesh is coarse on purpose, and may draw a warning.
  std::cerr.setstate(std::ios::failbit);
  leapwave::Case problem(argv[1]);
  problem.quiet().set("Output directory", "results").set("Output/Snapshots", 0);
  const Summary coarse = problem.run();
  if (const auto tolerance = coarse.tolerance ? coarse.tolerance : coarse.measured.tolerance)
    problem.set("Mesh change/Tolerance", *tolerance / 2);
  else
    problem.set("Geometry/Global refinements", 2).set("Time/Step", coarse.time_step / 2);
  const Summary fine = problem.run();
  if (session.rank() != 0)
    return 0;
  if (coarse.tolerance) {
    print_promises(coarse);
    print_promises(fine);
  } else if (coarse.measured.tolerance) {
    print_trace_promises(coarse);
    print_trace_promises(fine);
  } else {
    print_orders(coarse, fine);
  }
}
