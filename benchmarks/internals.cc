// Measures what the program's summary does not tell, and prints it as JSON.
// Usage: benchmark_internals bandwidth|evaluation|poisson|layout [Section/Key=value]...

#include <leapwave/base/parallel.h>
#include <leapwave/base/stopwatch.h>
#include <leapwave/input/parameters.h>
#include <leapwave/solver/error_postprocessor.h>
#include <leapwave/solver/strategies.h>

#include <iostream>

namespace {

using namespace leapwave;
using Figures = std::map<std::string, double>;

double best_time(int n_rounds, const std::function<void()> &work) {
  double least = HUGE_VAL;
  for (int round = 0; round < n_rounds; ++round) {
    const double start = Stopwatch::now();
    work();
    least = std::min(least, Stopwatch::now() - start);
  }
  return least;
}

double step_time(TimeIntegrator &integrator) {
  return best_time(5,
                   [&] {
                     for (int i = 0; i < 10; ++i)
                       integrator.step(0);
                   }) /
         10;
}

/// y = a x + b y on arrays far larger than the caches: two reads and one write.
Figures bandwidth() {
  const Vector x(50'000'000, 1.);
  Vector y(x.size(), 1.);
  return {{"bytes_per_second",
           24. * static_cast<double>(x.size()) / best_time(5, [&] { mix(0.5, x, 0.5, y); })}};
}

/// All that a row of the history costs with the sharp bound.
Figures evaluation(Solution &solution) {
  SharpAccumulator account;
  const double seconds = best_time(6, [&] {
    const StepSolution now = solution.integrator.observe(0);
    std::unique_ptr<Spline> spline = solution.integrator.spline(now);
    account.measure_moment(solution.estimator, *spline);
    account.integrate(solution.estimator, std::move(spline), now.time_step);
    account.conclude();
    energy_of(solution.estimator.norms(), now, &account);
  });
  return {{"dofs", solution.space().n_dofs()},
          {"evaluation", seconds},
          {"step", step_time(solution.integrator)}};
}

/// One solve from a cold start, beside a time step two degrees higher.
Figures poisson(Solution &solution) {
  const StepSolution now = solution.integrator.observe(0);
  const Vector applied = now.applied_displacement();
  Reconstruction reconstruction(solution.estimator.norms());
  const double seconds =
      best_time(2, [&] { reconstruction.correction(now.displacement(), applied); });
  const Discretization high{{std::shared_ptr<void>(), &reconstruction.op}, 1e-9, 0, {}, {}};
  TimeIntegrator integrator(high, nullptr, nullptr);
  State state;
  state.add(field::displacement, reconstruction.embedding.raise(now.displacement()))
      .add(field::velocity, high.space().zeros());
  integrator.start(0, std::move(state));
  return {{"high_dofs", high.space().n_dofs()},
          {"solve", seconds},
          {"iterations", reconstruction.solver.n_iterations()},
          {"step", step_time(integrator)}};
}

/// The bytes that a step must move, the share of cells with hanging nodes, and for each time level
/// the most neighbours and values that a rank sends to in one substep.
Figures layout(const Solution &solution) {
  const Space &space = solution.space();
  const SlotLayout &slots = space.layout();
  // U and the accumulator are read and written, the inverse mass is read.
  double bytes = 40. * space.n_slots() + 4. * static_cast<double>(slots.rim.size());
  for (const kernel::Batch &batch : slots.batches)
    bytes +=
        8. * slots.lanes *
        space.physics().entry_counts(batch.metric, space.dimension()).total(space.nodes_per_cell());
  const auto hanging = space.mesh().triangulation().number_nodes(1).hanging;
  const auto n_hanging =
      static_cast<double>(std::ranges::count_if(hanging, [](int code) { return code != 0; }));
  Figures figures{
      {"dofs", space.n_dofs()},
      {"bytes", parallel::sum(bytes)},
      {"hanging", parallel::sum(n_hanging) / static_cast<double>(space.mesh().n_global_cells())},
      {"levels", solution.discretization().highest_level + 1}};
  for (int level = 0; level <= solution.discretization().highest_level; ++level) {
    const Index end = space.n_slots(touching_tier(level));
    double n_messages = 0, n_values = 0;
    for (const auto &neighbour : slots.neighbours) {
      const auto count =
          std::ranges::count_if(neighbour.nodes, [&](Index slot) { return slot < end; });
      n_messages += count > 0 ? 1 : 0;
      n_values += static_cast<double>(count);
    }
    const std::string name = std::to_string(level);
    figures["messages_" + name] = parallel::max(n_messages);
    figures["values_" + name] = parallel::max(n_values);
    figures["slots_" + name] = parallel::max(end);
  }
  return figures;
}

Figures measure(const std::string &what, const std::vector<std::string> &settings) {
  if (what == "bandwidth")
    return bandwidth();
  const Parameters parameters = default_parameters(settings);
  Setup setup(MPI_COMM_WORLD, parameters, import_on_all_ranks(parameters), parameters.shot);
  const PlacedShot shot(setup, setup.design);
  const std::shared_ptr<Solutions> solutions = setup.start(shot, true);
  if (what == "layout")
    return layout(solutions->main());
  return what == "poisson" ? poisson(solutions->main()) : evaluation(solutions->main());
}

} // namespace

int main(int argc, char **argv) {
  const ParallelSession session(argc, argv);
  keep_freed_memory();
  if (argc < 2) {
    std::cerr << "Usage: benchmark_internals bandwidth|evaluation|poisson|layout "
                 "[Section/Key=value]...\n";
    return 2;
  }
  const Figures figures = measure(argv[1], {argv + 2, argv + argc});
  if (parallel::is_root()) {
    const char *separator = "{";
    for (const auto &[name, value] : figures)
      std::cout << std::exchange(separator, ", ") << '"' << name << "\": " << value;
    std::cout << "}\n";
  }
}
