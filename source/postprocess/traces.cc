#include <leapwave/postprocess/traces.h>

#include <leapwave/base/parallel.h>

namespace leapwave {

void TraceRecorder::on_step(const Moment &moment) {
  for (const Solution &solution : moment.solutions)
    solution.receivers.sample(moment.clock.time(), solution.integrator.displacement(),
                              solution.is_companion ? companion_rows : rows);
  const std::size_t n_receivers = moment.solution.shot.receivers.size();
  table.n_columns = 1 + n_receivers * moment.solution.space().n_components();
  constexpr std::size_t most_values = 1 << 15, most_rows = 256;
  if (rows.size() >= std::min(most_values, most_rows * (n_receivers + 1)))
    flush();
}

void TraceRecorder::flush() {
  if (rows.empty())
    return;
  parallel::sum(rows);
  parallel::sum(companion_rows);
  add(std::exchange(rows, {}), std::exchange(companion_rows, {}));
}

void TraceRecorder::add(const std::vector<double> &own, const std::vector<double> &) {
  if (parallel::is_root())
    table.values.insert(table.values.end(), own.begin(), own.end());
}

void TraceRecorder::on_save() {
  flush();
  saved_size = table.values.size();
}

void TraceRecorder::on_return(bool to_the_start) {
  rows.clear();
  companion_rows.clear();
  table.values.resize(to_the_start ? 0 : saved_size);
}

void TraceFiles::add(const std::vector<double> &own, const std::vector<double> &of_companion) {
  files.results().add_traces(own);
  files.results().add_companion_traces(of_companion);
}

void TraceFiles::on_stop(const Clock &clock) {
  TraceRecorder::on_stop(clock);
  for (const std::string &warning : files.results().deliver_traces())
    console.warning(warning);
}

void TraceFiles::on_summary(Summary &summary) {
  if (has_misfits && summary.status == "completed")
    summary.measured.traces = files.results().write_misfits(left_out);
}

} // namespace leapwave
