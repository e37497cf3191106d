#include "case_state.h"

#include <leapwave/base/callback.h>
#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/parallel.h>
#include <leapwave/base/words.h>
#include <leapwave/output/file.h>
#include <leapwave/problem/limits.h>
#include <leapwave/solver/error_postprocessor.h>

#include <leapwave/driver/rerun.h>
#include <leapwave/driver/simulate.h>
#include <leapwave/input/unused_keys.h>

#include <numeric>

namespace leapwave {

struct FunctionKey {
  const char *name;
  bool has_time, is_field;
  void (*assign)(Parameters &, Formula);
};

namespace {

constexpr const char *shear_key = "Equation/Shear speed";

const std::vector<FunctionKey> &function_keys() {
  static const std::vector<FunctionKey> keys{
      {"Equation/Wave speed", false, false,
       [](Parameters &p, Formula f) {
         p.medium.wave_speed = {std::move(f), {}};
       }},
      {shear_key, false, false,
       [](Parameters &p, Formula f) {
         p.medium.shear_speed = {std::move(f), {}};
       }},
      {"Equation/Density", false, false,
       [](Parameters &p, Formula f) {
         p.medium.density = {std::move(f), {}};
       }},
      {"Equation/Source", true, true,
       [](Parameters &p, Formula f) { p.shot.source = std::move(f); }},
      {"Equation/Initial displacement", false, true,
       [](Parameters &p, Formula f) { p.shot.initial_displacement = std::move(f); }},
      {"Equation/Initial velocity", false, true,
       [](Parameters &p, Formula f) { p.shot.initial_velocity = std::move(f); }},
      {"Equation/Exact displacement", true, true,
       [](Parameters &p, Formula f) { p.shot.exact_displacement = std::move(f); }},
      {"Equation/Exact velocity", true, true,
       [](Parameters &p, Formula f) { p.shot.exact_velocity = std::move(f); }},
      {"Boundary/Dirichlet value", true, true,
       [](Parameters &p, Formula f) { p.boundary.dirichlet_value = std::move(f); }},
      {"Mesh change/Level", true, false,
       [](Parameters &p, Formula f) { p.mesh_change.level = std::move(f); }}};
  return keys;
}

const FunctionKey &function_key(const std::string &key) {
  std::string names;
  for (const FunctionKey &known : function_keys()) {
    if (normal_name(known.name) == normal_name(key))
      return known;
    names += concat(names.empty() ? "" : ", ", known.name);
  }
  throw InputError(concat('"', key, "\" takes no function. These keys do: ", names, '.'));
}

Formula to_formula(const FunctionKey &key,
                   const std::variant<Case::Function, Case::VectorFunction> &function,
                   const Parameters &parameters) {
  const std::string origin = concat("the function for ", key.name);
  const auto *vector = std::get_if<Case::VectorFunction>(&function);
  if (vector != nullptr && !(key.is_field && parameters.is_elastic()))
    throw InputError(origin + " gives a vector, and this is a number. Use set()" +
                     (key.is_field ? ", or Physics = elastic." : "."));
  if (vector == nullptr && key.is_field && parameters.is_elastic())
    throw InputError(
        origin +
        " gives one number, and with Physics = elastic it needs a vector. Use set_vector().");
  if (vector == nullptr)
    return {std::get<Case::Function>(function), key.has_time, parameters.dimension, origin};
  std::vector<Formula> components(parameters.dimension);
  for (int c = 0; c < parameters.dimension; ++c)
    components[c] = Formula(
        [whole = *vector, c](const Point &point, double time) { return whole(point, time)[c]; },
        key.has_time, parameters.dimension, origin);
  return Formula::of_components(std::move(components));
}

void require_scalar(const Space &space, const char *name) {
  if (space.n_components() > 1)
    throw InputError(
        concat(name, "_at() gives one number, and with Physics = elastic u is a vector. Call ",
               name, "_vector_at()."));
}

Point value_at(const Space &space, const Vector &x, const Point &point) {
  const std::optional<Location> location = locate_nearby(space.geometry(), {point})[0];
  if (!location)
    throw InputError(
        concat("The point ", to_text(point, space.dimension()), " lies outside the mesh."));
  return value_at(space, x, *location);
}

CellData apply_rule(const Moment &moment, const std::function<int(const CellView &)> &rule,
                    int maximum_level) {
  const Mesh &mesh = moment.solution.space().mesh();
  const StepSolution &now = moment.errors.step_solution(moment.solution);
  EllipticEstimator &elliptic = moment.solution.estimator.elliptic;
  const auto errors =
      elliptic.cell_squares(now.displacement(), now.applied_displacement(), Norm::energy);
  auto energies = elliptic.norms.squares(Norm::energy, now.displacement());
  std::ranges::transform(energies, elliptic.norms.squares(Norm::l2, now.true_velocity()),
                         energies.begin(), [](double a, double b) { return std::max(a + b, 0.); });
  const double total = std::sqrt(parallel::sum(std::reduce(energies.begin(), energies.end())));
  CellData wanted{1, mesh.cells(), {}};
  const auto ask_rule = [&] {
    for (std::size_t i = 0; i < mesh.n_cells(); ++i) {
      const Cell &cell = mesh.cells()[i];
      const int level =
          rule({now.time, mesh.geometry().centre(cell), mesh.geometry().diameter(cell),
                mesh.level(cell), std::sqrt(errors[i]), std::sqrt(energies[i]), total});
      wanted.values.push_back(mesh.base().level() + std::min(level, maximum_level));
    }
  };
  parallel::together([&] { parallel::run_callback("The marking rule", ask_rule); });
  return wanted;
}

/// Returns a program's own mesh, refined as often as the parameters ask. A checkpoint knows it by a
/// digest.
CoarseMesh adopt(CoarseMesh mesh, Parameters &parameters) {
  if (mesh.dimension != parameters.dimension)
    parameters.refuse("Dimension", concat("the program's triangulation has ", mesh.dimension, "."));
  mesh.base_level += parameters.geometry.global_refinements;
  if (mesh.base_level > limits::deepest_level(mesh.dimension))
    parameters.refuse("Geometry/Global refinements", "this halves a cell too often. Use fewer.");
  auto digest = static_cast<std::uint32_t>(mesh.base_level);
  const auto add = [&](const auto &list) {
    digest = output::checksum(
        {reinterpret_cast<const char *>(list.data()), std::span(list).size_bytes()}, digest);
  };
  add(mesh.vertices);
  add(mesh.cell_vertices);
  add(mesh.mapping_nodes);
  add(mesh.boundaries.of_entity);
  add(mesh.materials.of_entity);
  add(mesh.finer_cells);
  parameters.identity["Geometry/Shape"] = parameters.settings["Geometry/Shape"].value =
      concat("a deal.II triangulation with the digest ", digest);
  return mesh;
}

} // namespace

struct Session::State {
  State(int &argc, char **&argv) : session(argc, argv) {}
  ParallelSession session;
};

Session::Session(int &argc, char **&argv) : state(std::make_unique<State>(argc, argv)) {}
Session::~Session() = default;
int Session::rank() const {
  return parallel::rank();
}
int Session::n_ranks() const {
  return parallel::n_ranks();
}

long StepView::step() const {
  return moment.clock.step;
}
double StepView::time() const {
  return moment.clock.time();
}
double StepView::time_step() const {
  return moment.clock.time_step;
}
long StepView::n_dofs() const {
  return moment.solution.space().n_dofs();
}
double StepView::energy() const {
  return energy_of(moment.solution.estimator.norms(), moment.errors.step_solution(moment.solution));
}

double StepView::displacement_at(const Point &point) const {
  require_scalar(moment.solution.space(), "displacement");
  return displacement_vector_at(point)[0];
}

double StepView::velocity_at(const Point &point) const {
  require_scalar(moment.solution.space(), "velocity");
  return velocity_vector_at(point)[0];
}

Point StepView::displacement_vector_at(const Point &point) const {
  return value_at(moment.solution.space(), moment.solution.integrator.displacement(), point);
}

Point StepView::velocity_vector_at(const Point &point) const {
  return value_at(moment.solution.space(),
                  moment.errors.step_solution(moment.solution).true_velocity(), point);
}

Summary Case::State::run(bool resume) const {
  // The reader wants a shear speed, which a function then replaces.
  std::vector<std::string> all = overrides;
  if (functions.contains(&function_key(shear_key)))
    all.push_back(concat(shear_key, "=1"));
  Parameters parameters = file ? read_parameters(*file, all) : default_parameters(all);
  for (const auto &[key, function] : functions) {
    key->assign(parameters, to_formula(*key, function, parameters));
    parameters.identity[key->name] = parameters.settings[key->name].value = "a C++ function";
    withdraw_unused_key_warnings(parameters, key->name);
  }
  if (rule)
    withdraw_unused_key_warnings(parameters, "Mesh change/Level");
  Hooks hooks;
  StepCallback watch([&](const Moment &current) {
    parallel::run_callback("The watcher", [&] { watcher(StepView(current)); });
  });
  if (watcher)
    hooks.run.observers.push_back(&watch);
  if (rule && parameters.mesh_change.strategy != Strategy::prescribed)
    parameters.refuse("Mesh change/Strategy",
                      "a marking rule of your own needs Strategy = prescribed.");
  if (rule)
    hooks.run.mark = [&](const Moment &current) {
      return apply_rule(current, rule, parameters.mesh_change.maximum_level);
    };
  const std::optional<CoarseMesh> own_mesh =
      mesh ? std::optional(adopt(*mesh, parameters)) : std::nullopt;
  hooks.mesh = own_mesh ? &*own_mesh : nullptr;
  if (estimator && estimator_dimension != parameters.dimension)
    parameters.refuse("Dimension",
                      concat("the program's estimator is for ", estimator_dimension, "D."));
  if (estimator)
    parameters.identity["Error estimation/Functional"] = "a C++ function";
  hooks.estimator = estimator;
  parameters.note_origins();
  protect_earlier_results(parameters, resume);
  Console console(is_quiet, parameters.medium.physics == PhysicsKind::acoustic);
  Summary summary = simulate(parameters, resume, console, hooks);
  console.closing_report(summary);
  return summary;
}

Case::Case() : state(std::make_unique<State>()) {}
Case::Case(const std::filesystem::path &parameter_file) : Case() {
  state->file = parameter_file;
}
Case::Case(const Case &other) : state(std::make_unique<State>(*other.state)) {}
Case::~Case() = default;

Case &Case::operator=(const Case &other) {
  *state = *other.state;
  return *this;
}

Case &Case::set(const std::string &key, const std::string &value) {
  std::erase_if(state->functions, [&](const auto &entry) {
    return normal_name(entry.first->name) == normal_name(key);
  });
  state->overrides.push_back(key + '=' + value);
  return *this;
}

Case &Case::set(const std::string &key, double value) {
  return set(key, number_text(value));
}

Case &Case::set(const std::string &key, Function function) {
  state->functions[&function_key(key)] = std::move(function);
  return *this;
}

Case &Case::set_vector(const std::string &key, VectorFunction function) {
  state->functions[&function_key(key)] = std::move(function);
  return *this;
}

Case &Case::watch(std::function<void(const StepView &)> watcher) {
  state->watcher = std::move(watcher);
  return *this;
}

Case &Case::mark(std::function<int(const CellView &)> rule) {
  state->rule = std::move(rule);
  return *this;
}

Case &Case::quiet(bool is_quiet) {
  state->is_quiet = is_quiet;
  return *this;
}

Summary Case::run() const {
  return state->run(false);
}
Summary Case::resume() const {
  return state->run(true);
}

} // namespace leapwave
