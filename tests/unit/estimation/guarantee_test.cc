// On random problems with exact solutions, the bounds never fall below the errors.

#include "output/scratch.h"
#include "problem.h"

#include <leapwave/base/errors.h>
#include <leapwave/driver/simulate.h>
#include <leapwave/solver/error_postprocessor.h>

namespace leapwave {
namespace {

/// An eigenfunction of 𝒜 in two layers that meet at x = `border`, times a cosine in y.
struct Mode {
  double border;
  std::array<double, 2> speeds, densities;
  /// 0 for a Dirichlet end and π/2 for a Neumann one.
  std::array<double, 2> phases;
  double across = 0, omega = 0;

  /// The value and the flux of one layer's solution, at a distance from its outer end.
  std::array<double, 2> branch(int layer, double depth) const {
    const double k = std::sqrt(std::pow(omega / speeds[layer], 2) - across * across);
    return {std::sin(k * depth + phases[layer]), densities[layer] * speeds[layer] * speeds[layer] *
                                                     k * std::cos(k * depth + phases[layer])};
  }

  /// The first frequency above `lowest` at which both layers fit together.
  void tune(double lowest) {
    const auto misfit = [&](double frequency) {
      omega = frequency;
      const auto left = branch(0, border), right = branch(1, 1 - border);
      return left[0] * right[1] + left[1] * right[0] > 0;
    };
    const bool sign = misfit(lowest);
    for (double step = 0.05; step > 1e-15 * lowest; step /= 2)
      while (misfit(lowest + step) == sign)
        lowest += step;
    omega = lowest;
  }

  double operator()(const Point &p) const {
    const auto left = branch(0, border), right = branch(1, 1 - border);
    const double ratio = std::abs(right[0]) > 0.1 ? left[0] / right[0] : -left[1] / right[1];
    return (p[0] < border ? branch(0, p[0])[0] : ratio * branch(1, 1 - p[0])[0]) *
           std::cos(across * p[1]);
  }
};

class Guarantee : public SharedScratch {
protected:
  Parameters random_problem(Dice &dice, int dimension, int order) const {
    const int n_cells = dimension == 1 ? dice.from_to(6, 24) : dice.from_to(4, 7);
    const auto end = [&] { return dice.from_to(0, 2) == 0 ? M_PI / 2 : 0; };
    const auto contrast = [&] {
      return dice.from_to(0, 2) == 0 ? 1 : std::exp(dice.between(-1, 1) * (3 - dimension));
    };
    Mode mode{1. * dice.from_to(1, n_cells - 1) / n_cells,
              {1, contrast()},
              {1, contrast()},
              {end(), end()}};
    mode.across = dimension == 1 ? 0 : M_PI * dice.from_to(0, 1);
    mode.tune(mode.across * std::max(1., mode.speeds[1]) +
              dice.between(0.5, 8) * std::min(1., mode.speeds[1]));
    const double frequency = dice.from_to(0, 1) == 0 ? mode.omega : dice.between(0, 12),
                 phase = dice.between(0, 7);
    const std::string form =
        dice.one_of({"smooth", "smooth", order == 2 ? "published" : "smooth", "off"});
    const auto layered = [&](double value) {
      return concat("if(x < ", std::setprecision(17), mode.border, ", 1, ", value, ")");
    };
    const int depth = dice.from_to(0, 4 - dimension);
    Parameters parameters = default_parameters(
        {concat("Dimension=", dimension),
         concat("Geometry/Cells=", n_cells),
         concat("Discretization/Degree=", dice.from_to(1, dimension == 1 ? 6 : 3)),
         concat("Discretization/Initial data=", dice.one_of({"interpolation", "ritz"})),
         "Equation/Wave speed=" + layered(mode.speeds[1]),
         "Equation/Density=" + layered(mode.densities[1]),
         "Boundary/Default=neumann",
         concat("Boundary/Dirichlet=", mode.phases[0] == 0 ? "xmin" : "",
                mode.phases[0] + mode.phases[1] == 0 ? "," : "", mode.phases[1] == 0 ? "xmax" : ""),
         concat("Time/Courant number=", dice.between(0.2, 0.9)),
         "Local time stepping/Form=" + form,
         concat("Local time stepping/Levels=", dice.one_of({"stability", "size"})),
         concat("Mesh change/Transfer=",
                dice.one_of({"elliptic", "synchronized", order == 2 ? "staggered" : "elliptic"})),
         concat("Mesh change/Interval=", dice.from_to(1, 12)),
         concat("Mesh change/Level=", depth, "*(abs(x - 0.5 - 0.4*sin(", dice.between(5, 60),
                "*t + ", phase, "))", dimension == 2 ? " + y/3" : "", " < ",
                dice.between(0.1, 0.35), ")"),
         "Error estimation/Functional=reconstruction",
         concat("Error estimation/Bounds=", order == 2 ? "both" : "sharp"),
         concat("Time/Order=", order),
         "Error estimation/Stride=1",
         "Output/Snapshots=0",
         "Output directory=" + directory.string()});
    // The step is set in advance for the finest cells, as the staggered transfer cannot change it.
    const leapwave::Setup setup(MPI_COMM_WORLD, parameters, import_on_all_ranks(parameters),
                                parameters.shot);
    const NumberedMesh base(std::make_shared<Mesh>(MeshPlan(setup.base)), setup.medium,
                            parameters.degree);
    const double limit =
        StepLimits(base, setup.discretize.settings, setup.discretize.ringing).bottleneck().limit;
    parameters.time.step =
        parameters.time.courant_number * limit /
        (form == "off" || parameters.local_steps.rule == LevelRule::size ? 1 << depth : 1);
    parameters.time.end = parameters.time.step * dice.from_to(5, dimension == 1 ? 60 : 15);

    const auto times = [&](const std::function<double(double)> &factor) {
      return Formula(
          [=](const Point &p, double t) { return mode(p) * factor(frequency * t + phase); }, true,
          dimension, "test");
    };
    Shot &shot = parameters.shot;
    shot.exact_displacement = shot.initial_displacement =
        times([](double s) { return std::cos(s); });
    shot.exact_velocity = shot.initial_velocity =
        times([=](double s) { return -frequency * std::sin(s); });
    if (frequency != mode.omega)
      shot.source = times([=](double s) {
        return (mode.omega * mode.omega - frequency * frequency) * std::cos(s);
      });
    return parameters;
  }

  /// Returns the least quotient of bound and error.
  double check(int seed, int dimension) const {
    Dice dice(seed);
    const Parameters parameters = random_problem(dice, dimension, seed % 2 == 0 ? 2 : 4);
    double least = HUGE_VAL;
    const auto compare = [&](const char *name, double bound, double error, long step) {
      // Errors at the level of rounding obey no theorem.
      if (error > 1e-10)
        least = std::min(least, bound / error);
      EXPECT_GE(bound, error - 1e-10) << name << ", seed " << seed << ", step " << step;
    };
    StepCallback watch([&](const Moment &run) {
      const SharpBound &moment = run.errors.sharp_now(run.solution);
      const Errors errors = true_errors(
          run.solution.space(), run.errors.step_solution(run.solution), parameters.shot, true);
      const double sum = accumulated(moment);
      compare("displacement", sum + moment.elliptic_displacement, *errors.displacement,
              run.clock.step);
      compare("velocity", sum + moment.elliptic_velocity, *errors.velocity, run.clock.step);
    });
    Console console(true);
    const Summary summary = simulate(parameters, false, console, {{.observers = {&watch}}});
    compare("sharp", summary.sharp->displacement, *summary.error.displacement, summary.steps);
    if (summary.published) {
      compare("published", summary.published->displacement, *summary.error.displacement,
              summary.steps);
      compare("published velocity", summary.published->velocity, *summary.error.staggered_velocity,
              summary.steps);
    }
    EXPECT_EQ(summary.caveats.size(), dimension == 1 ? 0 : 1) << "seed " << seed;
    return least;
  }

  /// Returns the measured error and the bracket's top, each over the true error.
  std::array<double, 2> measure(int seed, int dimension) const {
    Dice dice(seed);
    Parameters parameters = random_problem(dice, dimension, seed % 2 == 0 ? 2 : 4);
    parameters.estimation = {FunctionalKind::off, true, false, 1, 2};
    Console console(true);
    const Summary summary = simulate(parameters, false, console);
    const double error = *summary.error.displacement;
    if (error < 1e-9)
      return {1, 1};
    EXPECT_LE(*summary.measured.lower, error) << "seed " << seed;
    EXPECT_GE(*summary.measured.upper, error) << "seed " << seed;
    return {*summary.measured.displacement / error, *summary.measured.upper / error};
  }

  void measure_many(int count, int dimension) const {
    std::vector<double> tops;
    double furthest = 0;
    for (int seed = 0; seed < count; ++seed) {
      const auto [measured, top] = measure(seed, dimension);
      EXPECT_NEAR(measured, 1, 0.15) << "seed " << seed;
      furthest = std::max(furthest, std::abs(measured - 1));
      tops.push_back(top);
    }
    std::ranges::sort(tops);
    std::cout << count << " cases; measured within " << furthest
              << " of the error; the bracket's top is " << tops[count / 2]
              << " times it in the median, and " << tops.back() << " at most\n";
    EXPECT_LT(tops[count * 9 / 10], 2);
  }

  void check_many(int count, int dimension) const {
    double least = HUGE_VAL;
    for (int seed = 0; seed < count && !HasFailure(); ++seed)
      least = std::min(least, check(seed, dimension));
    std::cout << count << " cases; the least bound over error is " << std::setprecision(8) << least
              << '\n';
  }
};

TEST_F(Guarantee, TheCompanionMeasuresTheErrorIn1D) {
  measure_many(n_cases(40), 1);
}
TEST_F(Guarantee, TheCompanionMeasuresTheErrorIn2D) {
  measure_many(n_cases(8), 2);
}

TEST_F(Guarantee, HoldsAtEveryStepIn1D) {
  check_many(n_cases(60), 1);
}
TEST_F(Guarantee, HoldsAtEveryStepIn2D) {
  check_many(n_cases(8), 2);
}

} // namespace
} // namespace leapwave
