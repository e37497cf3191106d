#pragma once

#include <leapwave/base/trace_options.h>
#include <leapwave/problem/settings.h>

namespace leapwave {

/// The place is "case.prm:12", "--set" or "default".
struct Setting {
  std::string value, place;
};

/// The values are checked, except for what needs the mesh.
struct Parameters : SolverSettings {
  Shot shot;

  std::filesystem::path output_directory;
  TraceOptions traces;

  int n_snapshots = 10;
  /// The maps have so many samples in each direction; zeros turn them off.
  std::array<long, 3> grid{};
  long checkpoint_interval = 0;
  /// The overview prints these lines on how each `auto` was settled.
  std::vector<std::string> automatic_choices;
  /// The case gave the PML so many cells, if it has been refined since. Otherwise this is 0.
  int layer_cells_as_given = 0;

  /// The keys are full names such as "Time/Step". File names are absolute.
  std::map<std::string, Setting> settings;

  /// A checkpoint compares these keys, which a resumed run may not change. Values are in a normal
  /// form, and a file counts by a digest of its content.
  std::map<std::string, std::string> identity;

  std::vector<std::string> model_notes;
  std::vector<std::string> warnings;

  bool is_elastic() const { return medium.physics == PhysicsKind::elastic; }
  int n_components() const { return is_elastic() ? dimension : 1; }
  std::vector<std::string> trace_columns() const;

  /// Throws an InputError that names the place, the key and its value, followed by `problem`.
  [[noreturn]] void refuse(const std::string &key, const std::string &problem) const;
  /// Brings `keys` up to date with `settings`.
  void note_origins();
};

/// `overrides` are "Section/Key=value". Every rank reads the files, and all throw alike.
Parameters read_parameters(const std::filesystem::path &file,
                           const std::vector<std::string> &overrides);

Parameters default_parameters(const std::vector<std::string> &overrides);

/// A commented parameter file with every key, which repeats the run from any directory.
std::string parameter_file_text(const Parameters &parameters);

} // namespace leapwave
