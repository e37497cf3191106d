// A pulse runs along a string under a mesh that a marking rule of our own chooses.

#include <leapwave/leapwave.h>

#include <cmath>
#include <iostream>

using leapwave::Point;

double displacement(const Point &p, double t) {
  return std::exp(-4 * std::pow(p[0] - t, 2));
}

double velocity(const Point &p, double t) {
  return 8 * (p[0] - t) * displacement(p, t);
}

/// The finest cells go where the energy is dense, and that reaches a little ahead of the pulse.
int wanted_level(const leapwave::CellView &cell) {
  const double density = cell.norm / cell.total_norm / std::sqrt(cell.diameter);
  return density > 1e-5 ? 3 : 0;
}

int main(int argc, char **argv) {
  const leapwave::Session session(argc, argv);

  leapwave::Case pulse;
  pulse.set("Dimension", 1)
      .set("Geometry/Lower corner", -5)
      .set("Geometry/Upper corner", 15)
      .set("Geometry/Cells", 40)
      .set("Discretization/Degree", 3)
      .set("Time/End", 10)
      .set("Output directory", "output/example")
      .set("Equation/Initial displacement", displacement)
      .set("Equation/Initial velocity", velocity)
      .set("Equation/Exact displacement", displacement)
      .mark(wanted_level);

  double arrival = 0, peak = 0;
  pulse.watch([&](const leapwave::StepView &step) {
    if (const double value = step.displacement_at({8}); value > peak) {
      peak = value;
      arrival = step.time();
    }
  });

  const leapwave::Summary summary = pulse.run();
  if (session.rank() == 0)
    std::cout << "The peak of " << peak << " passed x = 8 at t = " << arrival << ".\n";
  return std::abs(arrival - 8) < 0.05 && *summary.error.displacement < 0.05 ? 0 : 1;
}
