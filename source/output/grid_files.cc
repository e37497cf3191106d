#include <leapwave/output/grid_files.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/output/npy.h>

#include <cstring>
#include <numeric>

namespace leapwave::output {
namespace {

constexpr const char *snapshots_name = "snapshots.npy", *peak_name = "peak.npy",
                     *rms_name = "rms.npy";
constexpr std::string_view sums_prefix = "checkpoint-maps-";

std::string sums_name(long step) {
  return concat(sums_prefix, step, ".npy");
}

[[noreturn]] void refuse_lost(const std::filesystem::path &path) {
  throw InputError(concat("Cannot resume: ", path.string(),
                          " is missing or has changed since the checkpoint. Restore it, or delete "
                          "the checkpoint to start afresh."));
}

} // namespace

GridFiles::GridFiles(Folder &folder, std::vector<std::size_t> given, std::size_t n_components)
    : folder(folder), shape(std::move(given)),
      n_points(std::reduce(shape.begin(), shape.end(), std::size_t{1}, std::multiplies())),
      n_components(n_components) {}

bool GridFiles::uses_name(const std::string &name) {
  return name == snapshots_name || name == peak_name || name == rms_name ||
         name.starts_with(sums_prefix);
}

std::string GridFiles::snapshots_header() const {
  std::vector<std::size_t> whole = shape;
  whole.insert(whole.begin(), n_stored);
  if (n_components > 1)
    whole.push_back(n_components);
  return npy_header(whole);
}

void GridFiles::reopen(std::size_t n_snapshots) {
  if (n_snapshots == 0)
    return;
  if (folder.owns(snapshots_name))
    snapshots.emplace(folder.path(snapshots_name), File::Mode::update);
  if (!snapshots ||
      snapshots->size() < npy_header_bytes + n_snapshots * n_points * n_components * sizeof(double))
    refuse_lost(folder.path(snapshots_name));
}

void GridFiles::add_snapshot(std::span<const double> values) {
  if (!snapshots) {
    folder.write(snapshots_name, snapshots_header(), npy_opening());
    snapshots.emplace(folder.path(snapshots_name), File::Mode::update);
  }
  // The header never counts more than the file holds.
  snapshots->append(bytes_of(values));
  ++n_stored;
  snapshots->write(0, snapshots_header());
}

void GridFiles::cut_to(std::size_t n_snapshots) {
  n_stored = n_snapshots;
  folder.remove(peak_name);
  folder.remove(rms_name);
  if (n_stored == 0) {
    snapshots.reset();
    return folder.remove(snapshots_name);
  }
  snapshots->write(0, snapshots_header());
  snapshots->truncate(npy_header_bytes + n_stored * n_points * n_components * sizeof(double));
}

void GridFiles::write_maps(std::span<const double> peak, std::span<const double> rms) {
  folder.write(peak_name, npy_file(shape, peak));
  folder.write(rms_name, npy_file(shape, rms));
}

void GridFiles::store_sums(long step, const MapSums &sums) {
  folder.write(
      sums_name(step),
      npy_file(std::array{std::size_t{2}, n_points}, sums.peaks).append(bytes_of(sums.squares)));
  sync_path(folder.path(sums_name(step)));
  if (snapshots)
    snapshots->sync();
}

void GridFiles::keep_only_sums_of(long step) {
  for (const std::string &name : folder.listed_names())
    if (name.starts_with(sums_prefix) && name != sums_name(step))
      folder.remove(name);
}

MapSums GridFiles::read_sums(long step) const {
  const std::size_t n_bytes = n_points * sizeof(double);
  const std::string content =
      folder.owns(sums_name(step))
          ? File(folder.path(sums_name(step)), File::Mode::read).read(npy_header_bytes, 2 * n_bytes)
          : "";
  if (content.size() != 2 * n_bytes)
    refuse_lost(folder.path(sums_name(step)));
  MapSums sums{std::vector<double>(n_points), std::vector<double>(n_points)};
  std::memcpy(sums.peaks.data(), content.data(), n_bytes);
  std::memcpy(sums.squares.data(), content.data() + n_bytes, n_bytes);
  return sums;
}

} // namespace leapwave::output
