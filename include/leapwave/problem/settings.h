#pragma once

#include <leapwave/problem/key_origins.h>
#include <leapwave/problem/shot.h>
#include <leapwave/problem/time_scheme.h>

#include <filesystem>

namespace leapwave {

enum class Shape { box, generator, file };
enum class PhysicsKind { shear, acoustic, elastic };
/// `where_rough` averages the cells with a jump or a gridded model, and reads the others at nodes.
enum class Sampling { where_rough, nodes, average };
enum class BoundaryKind : unsigned char { dirichlet, neumann, absorbing };
enum class InitialData { ritz_if_hanging, interpolation, ritz };
enum class Form { smooth, published, off };
enum class LevelRule { stability, size };
enum class Strategy { prescribed, tolerance, traces };
enum class TransferKind { elliptic, synchronized, staggered };
enum class FunctionalKind { residual, reconstruction, kelly, off };

struct GeometrySettings {
  Shape shape = Shape::box;
  Point lower{}, upper{};
  std::array<long, 3> cells{1, 1, 1};
  std::string generator, generator_arguments;
  std::filesystem::path file;
  int global_refinements = 0;
};

/// A property of the material is given everywhere at once, or material by material.
struct Property {
  /// This formula or gridded model counts only if `by_material` is empty.
  Formula everywhere = 1;
  /// The names or ids are as the user wrote them.
  std::vector<std::pair<std::string, Formula>> by_material;
};

struct MediumSettings {
  Property wave_speed, density;
  PhysicsKind physics = PhysicsKind::shear;
  Sampling sampling = Sampling::where_rough;
  /// Without a quality there is no attenuation.
  std::optional<Property> quality;
  /// A solid's S wave has a quality whenever its P wave does.
  std::optional<Property> shear_speed, shear_quality;
  /// Under attenuation the given speeds hold at this frequency.
  double reference_frequency = 0;
};

/// This ends each message about a shear speed of 0.
inline constexpr const char *no_fluids =
    "That is a fluid, and fluid and solid cannot be coupled yet. Leave the fluid out of the mesh "
    "and the model, or set Physics = acoustic.";

/// A PML has these widths beyond the sides xmin, xmax, ymin, …
using LayerWidths = std::array<double, 6>;

struct BoundarySettings {
  BoundaryKind fallback = BoundaryKind::dirichlet;
  std::vector<std::string> dirichlet, neumann, absorbing;
  /// Each name or id comes with its impedance over the medium's.
  std::vector<std::pair<std::string, double>> impedances;
  Formula dirichlet_value, neumann_value;
  double sponge_width = 0;
  int matched_layer_cells = 0;
  /// A width of 0 gives cells as thick as the base cells. Without any, they suit the waves.
  std::optional<LayerWidths> matched_layer_widths;

  bool drives_the_wave() const { return !dirichlet_value.is_zero() || !neumann_value.is_zero(); }
};

struct InitialDataSettings {
  InitialData rule = InitialData::ritz_if_hanging;
  /// The Ritz projection integrates the formula itself, and otherwise only its interpolant.
  bool integrates_formula = true;
};

struct TimeSettings {
  /// A step of 0 lets each mesh have the one that costs least.
  double start = 0, end = 1, step = 0, courant_number = 0.9;
  int order = 2;
  bool skips_quiet_cells = true;
  /// The automatic Δt takes at least so many steps in a source's dominant period.
  double steps_per_period = 20;
  /// A run from rest may begin before `start`, so that it does not cut off a wavelet's onset.
  bool has_lead_in = true;

  const TimeScheme &scheme() const { return TimeScheme::of_order(order); }
};

struct LocalStepSettings {
  Form form = Form::smooth;
  /// Without a value, LocalStepDamping chooses ν for each Δt.
  std::optional<double> damping;
  LevelRule rule = LevelRule::stability;
  double size_threshold = 0.75;
};

struct MeshChangeSettings {
  Strategy strategy = Strategy::prescribed;
  Formula level;
  long interval = 0;
  TransferKind transfer = TransferKind::elliptic;
  double tolerance = 0.01;
  int maximum_level = 10;
  double points_per_wavelength = 0;
  int levels_at_jumps = 0;
  /// The elliptic transfer also corrects the cells at Dirichlet values other than zero.
  bool corrects_at_dirichlet_values = true;

  bool keeps_the_mesh() const {
    return strategy == Strategy::prescribed && !level.depends_on_time();
  }
};

struct EstimationSettings {
  FunctionalKind functional = FunctionalKind::residual;
  bool sharp = true, published = false;
  /// A stride of 0 evaluates at irregular steps.
  long stride = 0;
  /// The companion is so many degrees higher, and there is none for 0.
  int companion = 0;
};

/// The search for traces chooses these for a run on a fixed mesh.
struct TraceResolution {
  int degree = 0;
  /// The box has these cells. They are all 0 for a mesh that stays as it was given.
  std::array<long, 3> cells{};
  double points_per_wavelength = 0, steps_per_period = 0;
  int levels_at_jumps = 0;
};

// Each of the next three holds all that one folder may know of a case.

struct ImportSettings {
  int dimension, degree;
  GeometrySettings geometry;
  KeyOrigins keys;
};

struct TimeSteppingSettings {
  TimeSettings time;
  LocalStepSettings local_steps;
  KeyOrigins keys;
};

struct AdaptationSettings {
  int dimension, degree;
  GeometrySettings geometry;
  BoundarySettings boundary;
  TimeSettings time;
  LocalStepSettings local_steps;
  MeshChangeSettings mesh_change;
  const Shot &shot;
  KeyOrigins keys;
};

/// A Setup gets only these settings, which hold no text of the input and nothing about files.
struct SolverSettings {
  int dimension = 2, degree = 2;
  GeometrySettings geometry;
  MediumSettings medium;
  BoundarySettings boundary;
  InitialDataSettings initial_data;
  TimeSettings time;
  LocalStepSettings local_steps;
  MeshChangeSettings mesh_change;
  EstimationSettings estimation;
  KeyOrigins keys;

  ImportSettings for_import() const { return {dimension, degree, geometry, keys}; }
  TimeSteppingSettings for_time_stepping() const { return {time, local_steps, keys}; }
  /// The shot must outlive the result.
  AdaptationSettings for_adaptation(const Shot &shot) const {
    return {dimension, degree, geometry, boundary, time, local_steps, mesh_change, shot, keys};
  }
};

/// The steps begin at this time, which lies before the start if the run has a lead-in.
double onset_time(const SolverSettings &settings, const Shot &shot);

} // namespace leapwave
