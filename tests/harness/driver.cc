// Runs a parameter file on two meshes, and prints each figure's order of convergence and each
// bound over its error. Those are of size one, as the harness's absolute tolerance needs.

#include <leapwave/leapwave.h>

#include <cmath>
#include <cstdio>

int main(int argc, char **argv) {
  const leapwave::Session session(argc, argv);
  leapwave::Case problem(argv[1]);
  problem.quiet().set("Output directory", "results").set("Output/Snapshots", 0);
  const leapwave::Summary coarse = problem.run();
  const leapwave::Summary fine =
      problem.set("Geometry/Global refinements", 2).set("Time/Step", coarse.time_step / 2).run();
  if (session.rank() != 0)
    return 0;
  const auto print = [](const char *name, double before, double after, double error) {
    std::printf("%s: order %.1f, %.1f times the error\n", name, std::log2(before / after),
                after / error);
  };
  const double displacement = *fine.error.displacement, velocity = *fine.error.velocity;
  std::printf("time levels %d, mesh changes %ld\n", fine.time_levels, fine.mesh_changes);
  print("displacement error", *coarse.error.displacement, displacement, displacement);
  print("velocity error", *coarse.error.velocity, velocity, velocity);
  print("sharp displacement", coarse.sharp->displacement, fine.sharp->displacement, displacement);
  print("sharp velocity", coarse.sharp->velocity, fine.sharp->velocity, velocity);
  print("published displacement", coarse.published->displacement, fine.published->displacement,
        displacement);
}
