#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/output/checkpoint_format.h>
#include <leapwave/output/fields.h>
#include <leapwave/output/misfits.h>
#include <leapwave/output/results.h>
#include <leapwave/output/snapshot_series.h>
#include <leapwave/output/table.h>
#include <leapwave/output/text.h>
#include <leapwave/output/trace_files.h>

#include <csignal>

namespace leapwave {
using namespace output;
namespace fs = std::filesystem;
namespace {

constexpr const char *history_name = "history.csv", *parameters_name = "parameters.prm";

bool holds_exactly(const fs::path &path, const std::string &text) {
  return is_regular_file(path) && File(path, File::Mode::read).read(0, text.size() + 1) == text;
}

void require_nothing_to_resume(const fs::path &path) {
  if (!is_taken(path))
    return;
  const std::string remedy = concat("delete ", path.string(),
                                    " to start afresh, or choose another directory with --output.");
  bool finished = false;
  try {
    finished = read_checkpoint_front(File(path, File::Mode::read)).header.finished;
  } catch (const std::runtime_error &error) {
    throw InputError(concat("This run would overwrite ", path.string(),
                            ", which may still be of use. ", error.what(), " Either ", remedy));
  }
  if (!finished)
    throw InputError(
        concat(path.parent_path().string(),
               " holds the checkpoint of an unfinished run. Continue it with --resume, ", remedy));
}

void append_rows(Table &table, std::span<const double> rows, std::size_t n_columns) {
  const std::size_t chunk = (8192 / n_columns + 1) * n_columns;
  std::string text;
  for (std::size_t first = 0; first < rows.size(); first += chunk) {
    text.clear();
    append_csv_rows(text, rows.subspan(first, std::min(chunk, rows.size() - first)), n_columns);
    table.append(text);
  }
}

std::vector<std::string> split(const std::string &line) {
  std::vector<std::string> words;
  std::istringstream stream(line);
  for (std::string word; std::getline(stream, word, ',');)
    words.push_back(word);
  return words;
}

} // namespace

struct Results::State {
  /// These exist on rank 0 only.
  std::optional<Folder> folder;
  std::optional<Table> history, receivers, companion;
  std::optional<GridFiles> grid;
  std::optional<SnapshotSeries> snapshots;
  SurveyLayout layout;
  std::vector<std::string> history_columns;
  std::size_t n_receivers = 0;
  bool has_companion_traces = false;
  /// Each holds a file's size before its first number that is not finite.
  std::optional<std::uint64_t> bad_history, bad_traces, bad_snapshot;

  void open(const fs::path &directory, const std::string &parameter_text,
            const std::vector<std::string> &receiver_names, const std::optional<ResultsMark> &mark);
  std::vector<std::string> trace_names() const;
};

std::vector<std::string> Results::State::trace_names() const {
  if (n_receivers == 0)
    return {};
  const std::vector<const char *> formats = format_names(layout.traces);
  std::vector<std::string> names(formats.begin(), formats.end());
  names.emplace_back(receivers_name);
  if (layout.traces.are_derived())
    names.emplace_back(steps_name);
  if (has_companion_traces)
    names.insert(names.end(), {companion_name, misfits_name});
  if (has_companion_traces && layout.traces.are_derived())
    names.emplace_back(companion_steps_name);
  return names;
}

void Results::State::open(const fs::path &directory, const std::string &parameter_text,
                          const std::vector<std::string> &receiver_names,
                          const std::optional<ResultsMark> &mark) {
  folder.emplace(directory);
  history.emplace(*folder, history_name);
  const bool derives = layout.traces.are_derived();
  receivers.emplace(*folder, derives ? steps_name : receivers_name);
  companion.emplace(*folder, derives ? companion_steps_name : companion_name);
  if (!layout.grid.empty())
    grid.emplace(*folder, layout.grid, layout.n_components);
  const std::string receivers_header = traces_header(receiver_names);

  // Every refusal comes before the first change.
  if (mark) {
    history->reopen(mark->history_bytes);
    receivers->reopen(mark->receiver_bytes);
    companion->reopen(mark->companion_bytes);
    if (grid)
      grid->reopen(mark->n_snapshots);
    if (receivers->size() > 0 ? receivers->header_line() != receivers_header : n_receivers > 0)
      throw InputError("Cannot resume: the Receivers are not those of the checkpoint's run.");
    if (history->size() > 0)
      history_columns = split(history->header_line());
  } else {
    require_nothing_to_resume(folder->path(checkpoint_name));
  }
  const std::vector<std::string> of_traces = trace_names();
  for (const fs::directory_entry &entry : fs::directory_iterator(directory)) {
    const std::string name = entry.path().filename();
    if (name == summary_name || name == history_name || SnapshotSeries::uses_name(name) ||
        std::ranges::count(of_traces, name) > 0 || (grid && GridFiles::uses_name(name)) ||
        (name == parameters_name && !holds_exactly(entry, parameter_text)))
      folder->require_free(name);
  }

  if (!mark) {
    // The checkpoint goes first, as it is wrong for any other files than its own run's.
    fs::remove(folder->path(checkpoint_name));
    folder->remove_all_ours();
    if (n_receivers > 0)
      receivers->start(receivers_header);
    if (has_companion_traces)
      companion->start(receivers_header);
  }
  // These files belong to a shorter run.
  for (const char *name : {misfits_name, npy_name, segy_name, wav_name})
    folder->remove(name);
  if (derives)
    folder->remove(receivers_name);
  if (derives || !has_companion_traces)
    folder->remove(companion_name);
  // The layout only serves the report, so a foreign file is no reason to refuse a run.
  if (!layout.is_blank() && (!is_taken(folder->path(layout_name)) || folder->owns(layout_name)))
    folder->write(layout_name, layout_json(layout));
  if (!holds_exactly(folder->path(parameters_name), parameter_text))
    folder->write(parameters_name, parameter_text);
  else
    folder->take_back(parameters_name, parameter_text);
}

Results::Results(const fs::path &directory, const std::string &parameter_file_text,
                 const std::vector<std::string> &receiver_names,
                 std::optional<ResultsMark> resume_at, bool has_companion, SurveyLayout layout)
    : state(std::make_unique<State>()) {
  // A limit on file size should be reported as a full disk is, not kill the process.
  std::signal(SIGXFSZ, SIG_IGN);
  state->n_receivers = receiver_names.size();
  state->layout = std::move(layout);
  state->has_companion_traces = has_companion && !receiver_names.empty();
  parallel::on_root(
      [&] { state->open(directory, parameter_file_text, receiver_names, resume_at); });
  state->snapshots.emplace(directory, state->folder ? &*state->folder : nullptr);
  if (resume_at)
    rewind(*resume_at);
}

Results::~Results() = default;

void Results::add_history(const HistoryRow &row) {
  parallel::on_root([&] {
    const Fields values = fields(row);
    std::vector<std::string> &columns = state->history_columns;
    if (!all_finite(values) && !state->bad_history)
      state->bad_history = state->history->size();
    if (state->history->size() == 0) {
      columns.clear();
      std::string header;
      for (const auto &[name, value] : values) {
        header += (columns.empty() ? "" : ",") + name;
        columns.push_back(name);
      }
      state->history->start(header);
    }
    std::string line;
    auto next = values.begin();
    for (const std::string &column : columns) {
      if (next != values.end() && next->first == column)
        line += exact((next++)->second);
      line += &column == &columns.back() ? '\n' : ',';
    }
    if (next != values.end())
      throw RunError(concat(history_name, " was started without the column ", next->first, "."));
    state->history->append(line);
  });
}

void Results::add_traces(std::span<const double> rows) {
  if (state->n_receivers == 0)
    return;
  parallel::on_root([&] {
    if (!state->bad_traces &&
        !std::all_of(rows.begin(), rows.end(), [](double value) { return std::isfinite(value); }))
      state->bad_traces = state->receivers->size();
    append_rows(*state->receivers, rows, state->n_receivers + 1);
  });
}

void Results::add_companion_traces(std::span<const double> rows) {
  if (state->has_companion_traces)
    parallel::on_root([&] { append_rows(*state->companion, rows, state->n_receivers + 1); });
}

std::vector<std::string> Results::deliver_traces() {
  const TraceOptions &options = state->layout.traces;
  if (!options.are_derived())
    return {};
  std::vector<std::string> warnings;
  parallel::on_root([&] {
    Folder &folder = *state->folder;
    if (state->has_companion_traces)
      write_csv(folder, companion_name,
                derived(Traces::read(folder.path(companion_steps_name)), options));
    const Traces traces = derived(Traces::read(folder.path(steps_name)), options);
    write_csv(folder, receivers_name, traces);
    warnings = write_formats(folder, traces, state->layout);
  });
  return on_all_ranks(warnings);
}

void Results::with_grid(const std::function<void(GridFiles &)> &work) {
  parallel::on_root([&] { work(*state->grid); });
}

double Results::write_misfits(const std::vector<bool> &left_out) {
  double largest = 0;
  parallel::on_root([&] {
    const Traces own = Traces::read(state->folder->path(receivers_name));
    const std::vector<double> values =
        misfits(own, Traces::read(state->folder->path(companion_name)), state->layout.n_components,
                left_out);
    output::write_misfits(*state->folder, own.header, values);
    largest = largest_misfit(values, left_out);
  });
  return parallel::sum(largest);
}

void Results::add_snapshot(const Snapshot &snapshot) {
  if (!state->snapshots->add(snapshot) && !state->bad_snapshot)
    state->bad_snapshot = state->snapshots->size() - 1;
}

void Results::write_summary(const Summary &summary) {
  parallel::on_root([&] {
    const std::string culprit = state->bad_history    ? history_name
                                : state->bad_traces   ? receivers_name
                                : state->bad_snapshot ? "a snapshot"
                                                      : non_finite_value(summary);
    Summary written = summary;
    if (summary.status == "completed" && !culprit.empty()) {
      written.status = "failed";
      written.message = concat("The run reached its end, but ", culprit,
                               " holds a number that is not finite. Check that every formula is "
                               "defined, and not too large, over the whole domain and time.");
    }
    state->folder->write(summary_name, summary_json(written), summary_opening);
    if (written.status != summary.status)
      throw RunError(written.message);
  });
}

ResultsMark Results::mark() {
  std::vector<ResultsMark> roots;
  if (parallel::is_root())
    roots.push_back({state->history->size(), state->receivers->size(), state->snapshots->size(),
                     state->companion->size()});
  return parallel::gather(roots).front();
}

void Results::rewind(const ResultsMark &mark) {
  parallel::on_root([&] {
    state->history->cut_to(mark.history_bytes);
    state->receivers->cut_to(mark.receiver_bytes);
    state->companion->cut_to(mark.companion_bytes);
    if (state->grid)
      state->grid->cut_to(mark.n_snapshots);
  });
  state->snapshots->cut_to(mark.n_snapshots);
  for (const auto &[bad, kept] : {std::pair{&state->bad_history, mark.history_bytes},
                                  {&state->bad_traces, mark.receiver_bytes},
                                  {&state->bad_snapshot, mark.n_snapshots}})
    if (*bad >= kept)
      bad->reset();
}

void Results::make_durable() {
  state->snapshots->sync();
  parallel::on_root([&] {
    state->history->sync();
    state->receivers->sync();
    state->companion->sync();
    sync_path(state->folder->path(parameters_name));
    state->folder->sync();
  });
}

} // namespace leapwave
