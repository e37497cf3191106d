#include <leapwave/output/comparison.h>

#include <leapwave/base/parallel.h>
#include <leapwave/output/fields.h>
#include <leapwave/output/trace_files.h>

#include <algorithm>

namespace leapwave::output {

Traces traces_in(const std::filesystem::path &directory) {
  Traces traces;
  parallel::on_root([&] { traces = Traces::read(directory / receivers_name); });
  return traces;
}

void require_room_for_comparison(const std::filesystem::path &directory) {
  parallel::on_root([&] {
    const Folder folder(directory);
    for (const char *name : {summary_name, receivers_name, companion_name, misfits_name})
      folder.require_free(name);
  });
}

double add_comparison(const std::filesystem::path &directory, const Traces &own,
                      const Traces &coarser, const std::vector<std::string> &columns,
                      int n_components, const std::vector<bool> &left_out, double factor,
                      bool writes) {
  double largest = 0;
  parallel::on_root([&] {
    Folder folder(directory);
    Traces other = coarser.at_times_of(own);
    other.header = traces_header(columns);
    std::vector<double> values = misfits(other, own, n_components, left_out);
    for (double &value : values)
      value *= factor;
    largest = largest_misfit(values, left_out);
    if (!writes)
      return;
    write_csv(folder, companion_name, other);
    write_misfits(folder, other.header, values);
  });
  return parallel::sum(largest);
}

void replace_summary(const std::filesystem::path &directory, const Summary &summary) {
  parallel::on_root(
      [&] { Folder(directory).write(summary_name, summary_json(summary), summary_opening); });
}

} // namespace leapwave::output
