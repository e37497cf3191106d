#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/output/snapshot_series.h>
#include <leapwave/output/text.h>

#include <charconv>
#include <fstream>

namespace leapwave::output {
namespace {

constexpr const char *list_name = "solution.pvd";
constexpr std::string_view prefix = "solution-";

std::string four_digits(std::uint64_t number) {
  return printed("%04.0f", static_cast<double>(number));
}

std::optional<std::uint64_t> snapshot_number(std::string_view name) {
  if (!name.starts_with(prefix))
    return {};
  std::uint64_t number = 0;
  std::from_chars(name.data() + prefix.size(), name.data() + name.size(), number);
  if (!name.substr(prefix.size()).starts_with(four_digits(number) + '.'))
    return {};
  return number;
}

} // namespace

SnapshotSeries::SnapshotSeries(std::filesystem::path directory, Folder *folder)
    : directory(std::move(directory)), folder(folder) {
  parallel::on_root([&] {
    std::ifstream list(folder->path(list_name));
    for (std::string line; std::getline(list, line);)
      if (const std::size_t place = line.find(prefix); place != std::string::npos)
        if (const auto number = snapshot_number(line.substr(place)))
          lines[*number] = line + '\n';
  });
}

bool SnapshotSeries::uses_name(const std::string &name) {
  return name == list_name ||
         (snapshot_number(name) && (name.ends_with(".vtu") || name.ends_with(".pvtu")));
}

bool SnapshotSeries::add(const Snapshot &snapshot) {
  const bool joined = parallel::n_ranks() > 1, has_cells = snapshot.n_cells > 0;
  const std::string stem = concat(prefix, four_digits(n_snapshots));
  const auto piece_name = [&](int rank) {
    return joined ? concat(stem, '.', four_digits(rank), ".vtu") : stem + ".vtu";
  };
  std::vector<std::string> pieces;
  for (const int rank : parallel::gather(std::vector<int>(has_cells ? 1 : 0, parallel::rank())))
    pieces.push_back(piece_name(rank));
  const bool has_indicator = parallel::any(has_cells && snapshot.indicator);

  parallel::on_root([&] {
    for (const std::string &piece : pieces)
      folder->claim(piece, vtk_opening);
  });
  bool finite = true;
  parallel::together([&] {
    if (has_cells) {
      const std::string name = piece_name(parallel::rank());
      finite = writer.write(directory / name, snapshot);
      unsynced.insert(name);
    }
  });
  parallel::on_root([&] {
    const std::string name = joined ? stem + ".pvtu" : piece_name(0);
    if (joined)
      folder->write(name, pvtu_text(pieces, snapshot, has_indicator), vtk_opening);
    unsynced.insert(name);
    lines[n_snapshots] =
        concat("<DataSet timestep=\"", exact(snapshot.time), "\" file=\"", name, "\"/>\n");
    write_list();
  });
  ++n_snapshots;
  return !parallel::any(!finite);
}

void SnapshotSeries::write_list() {
  if (lines.empty())
    return folder->remove(list_name);
  std::string text =
      concat(vtk_opening, "<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n");
  for (const auto &[number, line] : lines)
    text += line;
  folder->write(list_name, text + "</Collection>\n</VTKFile>\n", vtk_opening);
  unsynced.insert(list_name);
}

void SnapshotSeries::cut_to(std::uint64_t count) {
  n_snapshots = count;
  parallel::on_root([&] {
    // The list goes first, so that it never names a missing file.
    if (std::erase_if(lines, [&](const auto &line) { return line.first >= count; }) > 0)
      write_list();
    for (const std::string &name : folder->listed_names())
      if (const auto number = snapshot_number(name); number && *number >= count)
        folder->remove(name);
  });
}

void SnapshotSeries::sync() {
  parallel::together([&] {
    for (const std::string &name : unsynced)
      sync_path(directory / name);
    unsynced.clear();
  });
}

} // namespace leapwave::output
