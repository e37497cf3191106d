#pragma once

#include <leapwave/base/trace_options.h>
#include <leapwave/input/formula.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace leapwave {

enum class Shape { box, generator, file };
enum class Physics { shear, acoustic, elastic };
enum class Sampling { automatic, nodes, average };
enum class BoundaryKind : unsigned char { dirichlet, neumann, absorbing };
enum class InitialData { automatic, interpolation, ritz };
enum class Form { smooth, published, off };
enum class LevelRule { stability, size };
enum class Strategy { prescribed, tolerance, traces };
enum class TransferKind { elliptic, synchronized, staggered };
enum class FunctionalKind { residual, reconstruction, kelly, off };

/// A positive material property, given everywhere or material by material.
struct Property {
  /// From the formula or from the gridded model; unused if `by_material` is not empty.
  Formula everywhere = 1;
  /// Names or ids as the user wrote them.
  std::vector<std::pair<std::string, Formula>> by_material;
};

/// How far a signal is from smooth within the run.
struct Abruptness {
  /// Its largest jump, as a share of its peak.
  double jump = 0;
  bool has_corner = false;
};

struct PointSource {
  Point position{};
  /// Amplitude · wavelet(t − Delay).
  Formula signal;
  /// Both from the wavelet's spectrum.
  double dominant_frequency = 0, highest_frequency = 0;
  /// The signal is negligible outside these times, which may be infinite.
  double active_from = 0, active_until = 0;
  /// If Start cuts a faint foot off a Ricker wavelet: the time before which it is below rounding.
  std::optional<double> foot_from{};
  Abruptness abruptness{};
  /// In a solid the signal multiplies these: a force, and a moment tensor by rows.
  Point force{};
  std::array<Point, 3> moment{};

  bool has_moment() const { return moment != std::array<Point, 3>{}; }
};

struct Receiver {
  std::string name;
  Point position{};
  /// The key that gives it, for messages.
  const char *key = "Receivers/Positions";
};

/// A key's text and where it was set: "case.prm:12", "--set" or "default".
struct Setting {
  std::string value, place;
};

/// The checked description of a run. What needs the mesh is checked when the mesh is built.
struct Parameters {
  int dimension = 2;
  std::filesystem::path output_directory;

  struct Geometry {
    Shape shape = Shape::box;
    Point lower{}, upper{};
    std::array<long, 3> cells{1, 1, 1};
    std::string generator, generator_arguments;
    std::filesystem::path file;
    int global_refinements = 0;
  } geometry;

  struct Equation {
    Property wave_speed, density;
    Physics physics = Physics::shear;
    Sampling sampling = Sampling::automatic;
    /// Without it there is no attenuation.
    std::optional<Property> quality;
    /// Of a solid's S wave. The quality is set whenever the other is.
    std::optional<Property> shear_speed, shear_quality;
    /// Where the given speeds hold, if there is a quality.
    double reference_frequency = 0;
    Formula source, initial_displacement, initial_velocity;
    std::optional<Formula> exact_displacement, exact_velocity;
  } equation;

  struct Boundary {
    BoundaryKind fallback = BoundaryKind::dirichlet;
    std::vector<std::string> dirichlet, neumann, absorbing;
    /// Names or ids, each with its impedance over the medium's.
    std::vector<std::pair<std::string, double>> impedances;
    Formula dirichlet_value, neumann_value;
    double sponge_width = 0;
    int matched_layer_cells = 0;

    bool drives_the_wave() const { return !dirichlet_value.is_zero() || !neumann_value.is_zero(); }
  } boundary;

  std::vector<PointSource> sources;
  double source_width = 0;
  std::vector<Receiver> receivers;
  TraceOptions traces;

  int degree = 2;
  InitialData initial_data = InitialData::automatic;

  struct Time {
    double start = 0, end = 1, step = 0, courant_number = 0.9;
    /// 2 or 4.
    int order = 2;
    bool skips_quiet_cells = true;
    /// The least that the automatic Δt takes in a source's dominant period.
    double steps_per_period = 20;
  } time;

  struct LocalSteps {
    Form form = Form::smooth;
    /// Empty for auto.
    std::optional<double> damping;
    LevelRule rule = LevelRule::stability;
    double size_threshold = 0.75;
  } local_steps;

  struct MeshChange {
    Strategy strategy = Strategy::prescribed;
    Formula level;
    long interval = 0;
    TransferKind transfer = TransferKind::elliptic;
    double tolerance = 0.01;
    int maximum_level = 10;
    double points_per_wavelength = 0;
    int levels_at_jumps = 0;
  } mesh_change;

  struct Estimation {
    FunctionalKind functional = FunctionalKind::residual;
    bool sharp = true, published = false;
    long stride = 0;
    /// How many degrees higher the companion is; 0 for none.
    int companion = 0;
  } estimation;

  int n_snapshots = 10;
  /// Samples of the maps in each direction; all 0 for no maps.
  std::array<long, 3> grid{};
  long checkpoint_interval = 0;
  /// The file fixes its Step and names no Order, so it may be older than any finer default.
  bool keeps_released_numbers = false;

  /// Every key, by its full name such as "Time/Step". File names are absolute.
  std::map<std::string, Setting> settings;

  /// What defines the problem, for a checkpoint to compare: each key that a resumed run may not
  /// change, with its value in a normal form. A file counts by a digest of its content.
  std::map<std::string, std::string> identity;

  /// What was read from each model file, for the overview.
  std::vector<std::string> model_notes;
  /// What is allowed but doubtful in the files and keys.
  std::vector<std::string> warnings;

  bool is_elastic() const { return equation.physics == Physics::elastic; }
  /// Of u.
  int n_components() const { return is_elastic() ? dimension : 1; }

  /// Throws an InputError that names the place, the key and its value, followed by `problem`.
  [[noreturn]] void refuse(const std::string &key, const std::string &problem) const;
};

/// `overrides` are "Section/Key=value". Every rank reads the files, and all throw alike.
Parameters read_parameters(const std::filesystem::path &file,
                           const std::vector<std::string> &overrides);

/// The defaults, changed by `overrides`.
Parameters default_parameters(const std::vector<std::string> &overrides);

/// With other values for keys of the resolution: those of Time, Mesh change, Discretization and
/// Error estimation, the box's Cells, and the output's. Each is "Section/Key=value".
Parameters with_resolution(Parameters parameters, const std::vector<std::string> &overrides);

/// When the steps begin. That is before Start if a run from rest would cut off a wavelet's foot.
double onset_time(const Parameters &parameters);

/// A commented parameter file with every key, which repeats the run from any directory.
std::string parameter_file_text(const Parameters &parameters);

} // namespace leapwave
