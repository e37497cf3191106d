#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/base/words.h>
#include <leapwave/driver/study.h>
#include <leapwave/input/automatic_choices.h>
#include <leapwave/input/layer_settings.h>
#include <leapwave/output/study.h>
#include <leapwave/solver/setup.h>

namespace leapwave {
namespace {

/// A run has ended at End if it missed it by less than this share of a step.
constexpr double rounding_in_time = 1e-6;

/// Returns the parameters of the run that follows `runs`.
Parameters next_parameters(const CommandLine &command, const Parameters &first,
                           const std::vector<Summary> &runs) {
  const auto n_halvings = static_cast<int>(runs.size());
  std::vector<std::string> overrides = command.overrides;
  overrides.push_back("Output directory=" +
                      (first.output_directory / concat("run-", n_halvings + 1)).string());
  overrides.push_back(
      concat("Geometry/Global refinements=", first.geometry.global_refinements + n_halvings));
  const bool is_adaptive = first.mesh_change.strategy == Strategy::tolerance;
  if (is_adaptive)
    overrides.push_back("Mesh change/Tolerance=" +
                        number_text(std::ldexp(first.mesh_change.tolerance, -n_halvings)));
  if (!runs.empty() && (!is_adaptive || first.time.step > 0))
    overrides.push_back("Time/Step=" + number_text(runs.back().time_step / 2));

  if (first.mesh_change.points_per_wavelength > 0)
    overrides.push_back(
        "Mesh change/Points per wavelength=" +
        number_text(std::ldexp(first.mesh_change.points_per_wavelength, n_halvings)));
  if (!runs.empty() && first.time.step == 0)
    // A step that is given would otherwise change what the first run chose.
    overrides.push_back(concat("Time/Order=", runs.back().order));
  Parameters next = read_parameters(command.case_file, overrides);
  if (!runs.empty() && first.boundary.matched_layer_cells > 0) {
    const Setup setup(parallel::communicator(), first, import_on_all_ranks(first), first.shot);
    keep_matched_layer(next, first, setup.medium.layer()->widths);
  }
  return next;
}

/// Keeps, continues or replaces what the run's directory holds.
Summary resume_run(const Parameters &parameters, bool is_first, Console &console,
                   const Hooks &hooks) {
  const EarlierRun earlier = find_earlier_run(parameters.output_directory);
  bool is_left_over = false;
  if (earlier.finished_problem) {
    is_left_over = *earlier.finished_problem !=
                   with_earlier_defaults(parameters, *earlier.finished_problem).identity;
    if (earlier.summary && !is_left_over) {
      const double steps_left =
          (parameters.time.end - earlier.summary->time) / earlier.summary->time_step;
      if (std::abs(steps_left) < rounding_in_time) {
        console.line("This run is finished, and is kept.");
        return *earlier.summary;
      }
      is_left_over = steps_left < 0;
    }
  }
  // The first run shows whether this is the same study. Later folders may still hold the results
  // of an older one, which an unbroken study would have replaced.
  return simulate(parameters, earlier.has_checkpoint && (is_first || !is_left_over), console,
                  hooks);
}

} // namespace

Summary run_study(const CommandLine &command, const Parameters &first, Console &console,
                  const Hooks &hooks) {
  if (first.mesh_change.strategy == Strategy::traces)
    first.refuse("Mesh change/Strategy", "this is a study of its own, and takes no --study. Use "
                                         "that on the parameters.prm that it writes.");
  const std::filesystem::path &directory = first.output_directory;
  // If resuming is refused, the table of the earlier study must still be there.
  std::error_code ignored;
  if (!command.resume || !parallel::any(exists(directory / "study.csv", ignored)))
    save_study({}, directory);
  std::vector<Summary> runs;
  while (std::ssize(runs) < command.n_study_runs) {
    console.line(
        concat(runs.empty() ? "" : "\n", "Run ", runs.size() + 1, " of ", command.n_study_runs));
    try {
      const Parameters parameters = next_parameters(command, first, runs);
      Summary summary = command.resume ? resume_run(parameters, runs.empty(), console, hooks)
                                       : simulate(parameters, false, console, hooks);
      if (summary.status == "interrupted")
        return summary;
      runs.push_back(std::move(summary));
    } catch (const std::runtime_error &) {
      print_study(runs, console);
      throw;
    }
    save_study(runs, directory);
  }
  print_study(runs, console);
  return runs.back();
}

} // namespace leapwave
