#include <leapwave/simulation/traces_strategy.h>

#include <leapwave/adaptation/resolution.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/input/words.h>
#include <leapwave/output/checkpoint.h>
#include <leapwave/output/comparison.h>
#include <leapwave/output/study.h>
#include <leapwave/output/text.h>
#include <leapwave/simulation/doubts.h>
#include <leapwave/simulation/simulate.h>
#include <leapwave/simulation/solution.h>
#include <leapwave/simulation/stopwatch.h>

namespace leapwave {
namespace {

/// Of the Tolerance: what the coarser of two runs is planned for. Their distance is about its
/// error.
constexpr double aim_share = 0.6;
/// A first try any finer would take long before it could show that the tolerance is out of reach.
constexpr double finest_first_aim = 1e-5;
/// Sleeping cells and rounding leave errors not far below this.
constexpr double least_tolerance = 1e-9;
/// The finer run is taken to have at most this share of the coarser one's error: where the
/// stiffness is smooth in each cell, and where it is rough and the error may fall like k^−1.5.
constexpr double smooth_remainder = 0.5, rough_order = 1.5;
/// Attenuation is of second order in time, and a shorter step leaves more of its error.
constexpr double lossy_remainder = 0.6;
/// From one plan to the next. The most takes cells to about half their size.
constexpr double least_tightening = 1.5, most_tightening = 100;
constexpr int most_rounds = 10, highest_degree = 6;

void check_settings(const Model &model) {
  const Parameters &parameters = model.parameters;
  const std::string key = "Mesh change/Strategy";
  if (parameters.receivers.empty())
    parameters.refuse(key, "this needs receivers, whose traces it judges. Give Receivers/Positions "
                           "or Receivers/File.");
  if (parameters.sources.empty())
    parameters.refuse(
        key, "this needs a source's frequency, by which it grades the mesh. Give Sources/Positions "
             "and a Frequency or wavelet, or choose Strategy = tolerance.");
  if (parameters.time.step > 0)
    parameters.refuse("Time/Step", "Strategy = traces chooses the step. Set it to 0.");
  if (parameters.mesh_change.level.depends_on_time())
    parameters.refuse("Mesh change/Level",
                      "Strategy = traces keeps the mesh fixed, so this cannot depend on t.");
  if (parameters.mesh_change.points_per_wavelength > 0)
    parameters.refuse("Mesh change/Points per wavelength",
                      "Strategy = traces chooses this. Remove the key.");

  if (with_resolution(parameters, {"Discretization/Degree=2"}).time.order != 4)
    parameters.refuse(key, "this steps at order 4, and so takes neither Time/Order = 2 nor a "
                           "published or staggered form, bound or transfer. Remove that key.");
  refuse_jumps_beyond_the_tolerance(model);
}

Parameters at_resolution(const Parameters &given, const TraceResolution &resolution,
                         std::vector<std::string> overrides = {}) {
  overrides.insert(
      overrides.end(),
      {"Mesh change/Strategy=prescribed", "Time/Order=4",
       concat("Discretization/Degree=", resolution.degree),
       "Mesh change/Points per wavelength=" + number_text(resolution.points_per_wavelength),
       "Time/Steps per period=" + number_text(resolution.steps_per_period),
       concat("Mesh change/Levels at jumps=", resolution.levels_at_jumps)});
  if (resolution.cells[0] > 0) {
    std::string cells = "Geometry/Cells=";
    double most_parts = 1;
    for (int d = 0; d < given.dimension; ++d) {
      cells += concat(d > 0 ? ", " : "", resolution.cells[d]);
      most_parts = std::max(most_parts, static_cast<double>(resolution.cells[d]) /
                                            static_cast<double>(given.geometry.cells[d]));
    }
    overrides.push_back(cells);
    // The levels still count from the cells that were given.
    overrides.push_back(
        concat("Mesh change/Maximum level=",
               std::max(0, given.mesh_change.maximum_level -
                               static_cast<int>(std::ceil(std::log2(most_parts))))));
  }
  return with_resolution(given, overrides);
}

/// Of the stiffness inside cells. A formula's jumps can be refined by themselves.
enum class Roughness { none, gridded, jumps };

Roughness roughness_of(const Space &space) {
  Roughness worst = Roughness::none;
  const Medium &medium = space.medium();
  for (std::size_t i = 0; i < space.media().size(); ++i) {
    const CellMedium &own = space.media()[i];
    const Cell &cell = space.mesh().cells()[i];
    const bool is_gridded = medium.grid_lines(cell) != nullptr;
    const bool is_aliased =
        medium.sampling() == Sampling::nodes && (is_gridded || medium.may_jump_in(cell));
    if (!own.is_uniform && (is_aliased || (own.averages && own.metric != kernel::Metric::constant)))
      worst = std::max(worst, is_gridded ? Roughness::gridded : Roughness::jumps);
  }
  return static_cast<Roughness>(parallel::max(static_cast<int>(worst)));
}

class Search {
public:
  Search(const Parameters &given, const Hooks &hooks)
      : given(given), hooks(hooks),
        imported(hooks.mesh != nullptr ? *hooks.mesh : import_on_all_ranks(given)),
        model(given, imported, hooks.estimator),
        is_box(hooks.mesh == nullptr && given.geometry.shape == Shape::box) {
    check_settings(model);
    planner.emplace(model.base, model.medium, given, is_box);
  }

  TraceResolution first_resolution() const {
    return planner->plan(std::max(aim_share * tolerance, finest_first_aim)).resolution;
  }

  Summary run(bool resume, Console &console) {
    const double started = Stopwatch::now();
    output::require_room_for_comparison(given.output_directory);
    std::optional<TraceResolution> stored = resume ? stored_resolution() : std::nullopt;
    TraceResolution coarse = stored ? stored->one_degree_lower() : first_resolution();
    std::optional<output::Traces> reference;
    double coarse_step = 0;
    for (int round = 1;; ++round) {
      if (!reference) {
        Summary probe = run_probe(coarse, resume, console);
        if (probe.status == "interrupted")
          return probe;
        reference = output::traces_in(probe_directory(coarse));
        coarse_step = probe.time_step;
      }
      const TraceResolution fine = stored ? *stored : finer_than(coarse, coarse_step);
      console.line(concat("\nTry ", round, ": ", describe(fine)));
      Summary summary = simulate(at_resolution(given, fine), stored || (resume && round == 1),
                                 console, hooks_for(true));
      stored.reset();
      if (summary.status == "interrupted")
        return summary;

      const double misfit = measure(summary, *reference, coarse);
      summary.seconds.setup += Stopwatch::now() - started - summary.seconds.total;
      summary.seconds.total = Stopwatch::now() - started;
      if (misfit <= tolerance) {
        output::replace_summary(given.output_directory, summary);
        return summary;
      }
      console.line(concat("Its traces may be off by ", output::printed("%.3g", misfit),
                          ", and the Tolerance is ", tolerance, "."));

      const Next next = plan_next(coarse, fine, misfit);
      n_stalls = misfit > stall_share * earlier_misfit && misfit < saturated ? n_stalls + 1 : 0;

      summary.status = "running";
      summary.message = obstacle(round, next.is_at_limit, misfit);
      if (!summary.message.empty())
        summary.status = "failed";
      output::replace_summary(given.output_directory, summary);
      if (!summary.message.empty())
        throw RunError(summary.message);

      earlier_misfit = misfit;
      coarse = next.coarse;
      coarse_step = summary.time_step;
      reference =
          next.has_run ? std::optional(output::traces_in(given.output_directory)) : std::nullopt;
    }
  }

private:
  /// A round that leaves more than this share has stalled, unless the traces have nothing in common
  /// yet.
  static constexpr double stall_share = 0.8, saturated = 0.5;

  struct Next {
    TraceResolution coarse;
    /// It is the try that has just failed.
    bool has_run = false, is_at_limit = false;
  };

  Next plan_next(const TraceResolution &coarse, const TraceResolution &fine, double misfit) {
    const double foreseen = planner->foreseen_misfit(coarse),
                 excess = misfit / (aim_share * tolerance);
    if (roughness == Roughness::jumps) {
      // Their error is of first order, and is most likely what was missed.
      constexpr double most_levels_at_once = 3, tightening_beside = 2;
      TraceResolution next = planner->plan(foreseen / tightening_beside).resolution;
      next.levels_at_jumps =
          coarse.levels_at_jumps +
          static_cast<int>(std::min(std::ceil(std::log2(excess)), most_levels_at_once));
      return {next, false, coarse.levels_at_jumps >= given.mesh_change.maximum_level};
    }
    // The order of the measured misfit in the foreseen one: as seen so far, or else as expected.
    constexpr double least_response = 0.25, rough_response = 0.5, smooth_response = 0.9;
    const double response =
        earlier_foreseen > foreseen
            ? std::clamp(std::log(earlier_misfit / misfit) / std::log(earlier_foreseen / foreseen),
                         least_response, 1.)
            : (roughness == Roughness::none ? smooth_response : rough_response);
    earlier_foreseen = foreseen;
    const double aim =
        foreseen / std::clamp(std::pow(excess, 1 / response), least_tightening, most_tightening);
    if (fine.degree < highest_degree && planner->foreseen_misfit(fine) <= aim)
      return {fine, true};
    const ResolutionPlanner::Plan plan = planner->plan(aim);
    return {plan.resolution, false, plan.misfit > foreseen / least_tightening};
  }

  /// Why the search cannot go on; else empty.
  std::string obstacle(int round, bool is_at_limit, double misfit) const {
    std::string reason;
    if (tolerance < least_tolerance)
      reason = concat("Rounding allows no Tolerance below ", least_tolerance, ".");
    else if (is_at_limit)
      reason = concat(
          "A finer run needs more memory than there is, or more than Mesh change/Maximum level = ",
          given.mesh_change.maximum_level, ". Raise that or the Tolerance.");
    else if (n_stalls >= 2 || round == most_rounds)
      reason = abrupt_data(model).empty()
                   ? "Refinement no longer lowers it. See which receiver it is in "
                     "receiver_errors.csv: one on a point source, or one that the wave has not "
                     "reached, has no misfit that falls. Or raise the Tolerance."
                   : "Refinement no longer lowers it, as " + abrupt_data(model);
    return reason.empty() ? reason
                          : concat("The tolerance ", tolerance, " is out of reach: the traces in ",
                                   given.output_directory.string(),
                                   " are the best that were found, with a misfit of ",
                                   output::printed("%.3g", misfit), ". ", reason);
  }

  double measure(Summary &summary, const output::Traces &reference,
                 const TraceResolution &coarse) const {
    double remainder = roughness != Roughness::none
                           ? std::pow(coarse.degree / (coarse.degree + 1.), rough_order)
                           : smooth_remainder;
    if (given.equation.quality)
      remainder = std::max(remainder, lossy_remainder);
    // A companion's traces are the better measure, and stay.
    const bool has_companion = summary.measured.traces.has_value();
    const double misfit =
        output::add_comparison(given.output_directory, reference, given.n_components(),
                               std::max(1., remainder / (1 - remainder)), !has_companion);
    summary.measured.traces = summary.measured.traces.value_or(misfit);
    summary.measured.tolerance = tolerance;
    return std::max(misfit, *summary.measured.traces);
  }

  /// Its step is shorter than the one that the coarser run really took, or the comparison would not
  /// see the error in time.
  TraceResolution finer_than(TraceResolution coarse, double step) const {
    const double period = longest_step_for_sources(given) * given.time.steps_per_period;
    coarse.steps_per_period = std::max(coarse.steps_per_period, period / step);
    return coarse.one_degree_higher();
  }

  /// Of the try whose checkpoint is in the output directory.
  std::optional<TraceResolution> stored_resolution() const {
    std::map<std::string, std::string> identity = stored_identity(given.output_directory);
    const auto number = [&](const std::string &key) { return parse_number(identity[key]); };
    const auto degree = number("Discretization/Degree"),
               points = number("Mesh change/Points per wavelength");
    if (parallel::any(!degree || !points || *degree < 2))
      return std::nullopt;
    TraceResolution resolution{
        static_cast<int>(*degree),
        {},
        *points,
        number("Time/Steps per period").value_or(Parameters::Time().steps_per_period),
        static_cast<int>(number("Mesh change/Levels at jumps").value_or(0))};
    if (is_box)
      resolution.cells =
          with_resolution(given, {"Geometry/Cells=" + identity["Geometry/Cells"]}).geometry.cells;
    return resolution;
  }

  std::string describe(const TraceResolution &resolution) const {
    return concat("degree ", resolution.degree, ", ",
                  output::printed("%.3g", resolution.points_per_wavelength),
                  " points per wavelength, at least ",
                  output::printed("%.3g", resolution.steps_per_period), " steps per period",
                  resolution.levels_at_jumps > 0
                      ? ", " + counted(resolution.levels_at_jumps, "more level") + " at jumps"
                      : "");
  }

  std::filesystem::path probe_directory(const TraceResolution &resolution) const {
    return given.output_directory / "probes" /
           concat("degree-", resolution.degree, "-points-",
                  output::printed("%.3g", resolution.points_per_wavelength),
                  resolution.levels_at_jumps > 0 ? concat("-jumps-", resolution.levels_at_jumps)
                                                 : "");
  }

  /// A program watches only the runs that may be delivered.
  Hooks hooks_for(bool is_watched) const {
    return {is_watched ? hooks.watch : nullptr,
            {},
            hooks.stop,
            is_box ? nullptr : &imported,
            is_watched ? hooks.estimator : PlugIn()};
  }

  /// A run for its traces alone.
  Summary run_probe(const TraceResolution &resolution, bool resume, Console &console) {
    Parameters parameters =
        at_resolution(given, resolution,
                      {"Output directory=" + probe_directory(resolution).string(),
                       "Output/Snapshots=0", "Error estimation/Functional=off",
                       "Error estimation/Stride=0", "Error estimation/Companion=0"});
    parameters.grid = {};
    parameters.traces = {given.traces.interval, given.traces.as_velocity};
    parameters.equation.exact_displacement.reset();
    parameters.equation.exact_velocity.reset();
    console.line("Probing with " + describe(resolution));
    // Nothing in a probe's directory is worth keeping, but the work that it saves.
    const bool goes_on =
        resume &&
        !parallel::any(stored_identity(parameters.output_directory) != parameters.identity) &&
        !find_earlier_run(parameters.output_directory).finished_problem;
    if (!goes_on)
      discard_checkpoint(parameters.output_directory);
    const Console::Hush hush(console);
    Hooks own = hooks_for(false);
    own.watch = [&, is_first = true](const Moment &moment) mutable {
      if (std::exchange(is_first, false))
        roughness = roughness_of(moment.solution.space());
    };
    return simulate(parameters, goes_on, console, own);
  }

  const Parameters &given;
  const Hooks &hooks;
  const CoarseMesh imported;
  const Model model;
  const bool is_box;
  const double tolerance = given.mesh_change.tolerance;
  std::optional<ResolutionPlanner> planner;
  int n_stalls = 0;
  double earlier_misfit = HUGE_VAL, earlier_foreseen = 0;
  Roughness roughness = Roughness::none;
};

} // namespace

Summary meet_trace_tolerance(const Parameters &parameters, bool resume, Console &console,
                             const Hooks &hooks) {
  return Search(parameters, hooks).run(resume, console);
}

Parameters first_delivery(const Parameters &parameters) {
  const Hooks none;
  return at_resolution(parameters, Search(parameters, none).first_resolution().one_degree_higher());
}

} // namespace leapwave
