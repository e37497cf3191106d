#include <leapwave/driver/traces_strategy.h>

#include <leapwave/adaptation/resolution.h>
#include <leapwave/base/box_tree.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/base/stopwatch.h>
#include <leapwave/driver/console_observer.h>
#include <leapwave/input/automatic_choices.h>
#include <leapwave/input/layer_settings.h>
#include <leapwave/input/trace_resolution.h>
#include <leapwave/output/checkpoint.h>
#include <leapwave/output/comparison.h>
#include <leapwave/output/text.h>
#include <leapwave/output/trace_files.h>
#include <leapwave/postprocess/traces.h>
#include <leapwave/solver/strategies.h>

namespace leapwave {
namespace {

/// The coarser of two runs is planned for this share of the Tolerance. Their distance is about its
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
/// Each plan aims lower by a factor between these. The most takes cells to about half their size.
constexpr double least_tightening = 1.5, most_tightening = 100;
constexpr int most_rounds = 10, highest_degree = 6;

void check_settings(const Parameters &parameters, const PlacedShot &shot) {
  const std::string key = "Mesh change/Strategy";
  if (parameters.shot.receivers.empty())
    parameters.refuse(key, "this needs receivers, whose traces it judges. Give Receivers/Positions "
                           "or Receivers/File.");
  if (parameters.shot.sources.empty())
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

  if (!allows_order_4(parameters))
    parameters.refuse(key, "this steps at order 4, and so takes neither Time/Order = 2 nor a "
                           "published or staggered form, bound or transfer. Remove that key.");
  refuse_jumps_beyond_the_tolerance(shot);
}

/// The stiffness may be rough inside cells. A formula's jumps can be refined by themselves.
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

/// A point source's field is infinite in 2D and 3D, and no mesh that is graded by wavelengths
/// converges so close to it. This marks such receivers, and adds a warning that names them.
std::vector<bool> receivers_at_sources(Parameters &parameters, const PlacedShot &shot) {
  constexpr double share_of_wavelength = 1. / 128;
  constexpr long most_named = 5;
  std::vector<bool> marks(shot.receivers.size());
  if (parameters.dimension == 1 || shot.sources.width > 0)
    return marks;
  const auto radius = [](const PlacedSource &source) {
    return source.highest_frequency > 0
               ? share_of_wavelength * source.material.least_speed() / source.highest_frequency
               : 0;
  };
  std::vector<Box> boxes;
  for (const PlacedSource &source : shot.sources.points)
    boxes.push_back(Box{source.position, source.position}.widened(radius(source)));
  const BoxTree search(boxes);
  std::string names;
  long count = 0;
  for (std::size_t i = 0; i < marks.size(); ++i) {
    const Receiver &receiver = shot.given.receivers[i];
    marks[i] = !search.overlapping({receiver.position, receiver.position}).empty();
    if (marks[i] && ++count <= most_named)
      names += concat(count > 1 ? ", " : "", '"', receiver.name, '"');
  }
  if (count == std::ssize(marks))
    parameters.refuse(shot.given.receivers[0].key,
                      "each receiver lies on a point source, where the wave is infinite. Move one "
                      "away, or give the sources a Sources/Width.");
  if (count > 0)
    parameters.warnings.push_back(concat(
        "the Tolerance does not hold for ", count > 1 ? "the receivers " : "the receiver ", names,
        count > most_named ? concat(" and ", count - most_named, " more") : "",
        ": at a point source the wave is infinite, so the trace there depends on the mesh. The "
        "search leaves such traces out. Give the sources a Sources/Width to include them."));
  return marks;
}

class Search {
public:
  Search(const Parameters &given, const Hooks &hooks)
      : given(given), hooks(hooks),
        imported(hooks.mesh != nullptr ? *hooks.mesh : import_on_all_ranks(given)),
        setup(parallel::communicator(), given, imported, given.shot, hooks.estimator),
        is_box(hooks.mesh == nullptr && given.geometry.shape == Shape::box) {
    check_settings(given, shot);
    unjudged = receivers_at_sources(this->given, shot);
    planner.emplace(setup.base, setup.medium, shot.adaptation, is_box);
  }

  TraceResolution first_resolution() const {
    return planner->plan(std::max(aim_share * tolerance, finest_first_aim)).resolution;
  }

  Parameters case_at(const TraceResolution &resolution) const {
    Parameters parameters = with_resolution(given, resolution);
    if (const LayerShape *layer = setup.medium.layer())
      keep_matched_layer(parameters, given, layer->widths);
    return parameters;
  }

  Summary run(bool resume, Console &console) {
    output::require_room_for_comparison(given.output_directory);
    std::string reason;
    try {
      if (const std::optional<Summary> summary = refine(resume, reason, console))
        return *summary;
    } catch (const std::runtime_error &error) {
      if (!best || (dynamic_cast<const InputError *>(&error) == nullptr &&
                    dynamic_cast<const RunError *>(&error) == nullptr))
        throw;
      reason = concat("A finer run failed: ", error.what());
    }
    if (!best_is_delivered) {
      console.line("\nThe best try runs again, as a later one has replaced its files.");
      best = attempt(best->coarse, best->fine, std::move(best->reference), false, console);
      if (best->summary.status == "interrupted")
        return best->summary;
    }
    best->summary.status = "failed";
    best->summary.message =
        concat("The tolerance ", tolerance, " is out of reach: the traces in ",
               given.output_directory.string(), " are the best that were found, with a misfit of ",
               output::printed("%.3g", best->misfit), ". ", reason);
    output::replace_summary(given.output_directory, best->summary);
    throw RunError(best->summary.message);
  }

private:
  /// A try runs at the fine resolution, and is measured by the traces of the coarse one.
  struct Try {
    TraceResolution coarse, fine;
    output::Traces reference, traces{};
    Summary summary{};
    double misfit = HUGE_VAL;
  };

  Try attempt(const TraceResolution &coarse, const TraceResolution &fine, output::Traces reference,
              bool resume, Console &console) {
    Try result{coarse, fine, std::move(reference)};
    best_is_delivered = false;
    Summary &summary = result.summary = run_try(fine, resume, result.traces, console);
    if (summary.status == "interrupted")
      return result;
    result.misfit = measure(summary, result.traces, result.reference, coarse);
    summary.seconds.setup += Stopwatch::now() - started - summary.seconds.total;
    summary.seconds.total = Stopwatch::now() - started;
    summary.status = result.misfit <= tolerance ? "completed" : "running";
    output::replace_summary(given.output_directory, summary);
    return result;
  }

  /// Returns the summary of the try that meets the tolerance or is interrupted. Otherwise it says
  /// why the search cannot go on.
  std::optional<Summary> refine(bool resume, std::string &reason, Console &console) {
    std::optional<TraceResolution> stored =
        resume ? resolution_in(stored_identity(given.output_directory), given, is_box)
               : std::nullopt;
    if (parallel::any(!stored))
      stored.reset();
    TraceResolution coarse = stored ? one_degree_lower(*stored) : first_resolution();
    std::optional<output::Traces> reference;
    double coarse_step = 0;
    for (int round = 1; reason.empty(); ++round) {
      if (!reference) {
        const Summary probe = run_probe(coarse, reference.emplace(), console);
        if (probe.status == "interrupted")
          return probe;
        coarse_step = probe.time_step;
      }
      const TraceResolution fine = stored && round == 1 ? *stored : finer_than(coarse, coarse_step);
      console.line(concat("\nTry ", round, ": ", describe(fine)));
      Try last = attempt(coarse, fine, std::move(*reference), resume && round == 1, console);
      if (last.summary.status != "running")
        return last.summary;
      console.line(concat("Its traces may be off by ", output::printed("%.3g", last.misfit),
                          ", and the Tolerance is ", tolerance, "."));

      const Next next = plan_next(coarse, fine, last.misfit);
      n_stalls =
          last.misfit > stall_share * earlier_misfit && last.misfit < saturated ? n_stalls + 1 : 0;
      reason = obstacle(round, next.is_at_limit);
      earlier_misfit = last.misfit;
      coarse = next.coarse;
      coarse_step = last.summary.time_step;
      reference = next.has_run ? std::optional(std::move(last.traces)) : std::nullopt;
      best_is_delivered = !best || last.misfit <= best->misfit;
      if (best_is_delivered)
        best = std::move(last);
    }
    return std::nullopt;
  }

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
    // The measured misfit goes like this power of the foreseen one, as seen so far or as expected.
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

  /// Returns why the search cannot go on, or nothing.
  std::string obstacle(int round, bool is_at_limit) const {
    std::string reason;
    if (tolerance < least_tolerance)
      reason = concat("Rounding allows no Tolerance below ", least_tolerance, ".");
    else if (is_at_limit)
      reason = concat(
          "A finer run needs more memory than there is, or more than Mesh change/Maximum level = ",
          given.mesh_change.maximum_level, ". Raise that or the Tolerance.");
    else if (n_stalls >= 2 || round == most_rounds)
      reason =
          abrupt_data(shot).empty()
              ? "Refinement no longer lowers it. See which receiver it is in "
                "receiver_errors.csv: one next to a point source, or one that the wave has not "
                "reached, has no misfit that falls. Or raise the Tolerance."
              : "Refinement no longer lowers it, as " + abrupt_data(shot);
    return reason;
  }

  double measure(Summary &summary, const output::Traces &traces, const output::Traces &reference,
                 const TraceResolution &coarse) const {
    double remainder = roughness != Roughness::none
                           ? std::pow(coarse.degree / (coarse.degree + 1.), rough_order)
                           : smooth_remainder;
    if (given.medium.quality)
      remainder = std::max(remainder, lossy_remainder);
    // A companion's traces are the better measure, and stay.
    const bool has_companion = summary.measured.traces.has_value();
    const double misfit = output::add_comparison(
        given.output_directory, traces, reference, given.trace_columns(), given.n_components(),
        unjudged, std::max(1., remainder / (1 - remainder)), !has_companion);
    summary.measured.traces = summary.measured.traces.value_or(misfit);
    summary.measured.tolerance = tolerance;
    return std::max(misfit, *summary.measured.traces);
  }

  /// Its step is shorter than the one that the coarser run really took, or the comparison would not
  /// see the error in time.
  TraceResolution finer_than(TraceResolution coarse, double step) const {
    const double period =
        longest_step_for_sources(given.shot, given.time) * given.time.steps_per_period;
    coarse.steps_per_period = std::max(coarse.steps_per_period, period / step);
    return one_degree_higher(coarse);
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

  /// A probe runs for its traces alone, and writes no file.
  Summary run_probe(const TraceResolution &resolution, output::Traces &traces, Console &console) {
    console.line("Probing with " + describe(resolution));
    Parameters parameters = case_at(resolution);
    parameters.estimation = {FunctionalKind::off};
    parameters.shot.exact_displacement.reset();
    parameters.shot.exact_velocity.reset();
    Setup own(parallel::communicator(), parameters,
              is_box ? import_on_all_ranks(parameters) : imported, parameters.shot);
    TraceRecorder recorder;
    ProgressBar progress(console);
    StepCallback inspect([&](const Moment &moment) {
      if (moment.clock.step == 0)
        roughness = roughness_of(moment.solution.space());
    });
    Summary summary =
        own.solve(PlacedShot(own, own.design),
                  {.observers = {&recorder, &progress, &inspect}, .stop = hooks.run.stop});
    traces = output::derived(recorder.steps(), given.traces);
    summary.message = " during a probe, which keeps no checkpoint";
    return summary;
  }

  /// A try may be the one that is delivered, and so has all files and a program's observers.
  Summary run_try(const TraceResolution &resolution, bool resume, output::Traces &traces,
                  Console &console) const {
    Hooks own{hooks.run, is_box ? nullptr : &imported, hooks.estimator, unjudged};
    TraceRecorder recorder;
    own.run.observers.push_back(&recorder);
    Summary summary = simulate(case_at(resolution), resume, console, own);
    // What a try recorded before its checkpoint is only in its files.
    traces = summary.resumed_from ? output::traces_in(given.output_directory)
                                  : output::derived(recorder.steps(), given.traces);
    return summary;
  }

  Parameters given;
  const Hooks &hooks;
  const CoarseMesh imported;
  const Setup setup;
  const PlacedShot shot{setup, setup.design};
  const bool is_box;
  const double tolerance = given.mesh_change.tolerance;
  std::optional<ResolutionPlanner> planner;
  std::vector<bool> unjudged;
  int n_stalls = 0;
  double earlier_misfit = HUGE_VAL, earlier_foreseen = 0;
  Roughness roughness = Roughness::none;
  const double started = Stopwatch::now();
  std::optional<Try> best;
  bool best_is_delivered = false;
};

} // namespace

Summary meet_trace_tolerance(const Parameters &parameters, bool resume, Console &console,
                             const Hooks &hooks) {
  return Search(parameters, hooks).run(resume, console);
}

Parameters first_delivery(const Parameters &parameters) {
  const Hooks none;
  const Search search(parameters, none);
  return search.case_at(one_degree_higher(search.first_resolution()));
}

} // namespace leapwave
