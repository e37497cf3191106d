#include "case_state.h"

#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/input/limits.h>
#include <leapwave/input/names.h>
#include <leapwave/input/words.h>
#include <leapwave/output/file.h>
#include <leapwave/simulation/bookkeeper.h>
#include <leapwave/simulation/evaluation.h>

#include <leapwave/simulation/simulate.h>

#include <numeric>

namespace leapwave {

struct FunctionKey {
  const char *name;
  bool has_time;
  void (*assign)(Parameters &, Formula);
};

namespace {

const std::vector<FunctionKey> &function_keys() {
  static const std::vector<FunctionKey> keys{
      {"Equation/Wave speed", false,
       [](Parameters &p, Formula f) {
         p.equation.wave_speed = {std::move(f), {}};
       }},
      {"Equation/Density", false,
       [](Parameters &p, Formula f) {
         p.equation.density = {std::move(f), {}};
       }},
      {"Equation/Source", true, [](Parameters &p, Formula f) { p.equation.source = std::move(f); }},
      {"Equation/Initial displacement", false,
       [](Parameters &p, Formula f) { p.equation.initial_displacement = std::move(f); }},
      {"Equation/Initial velocity", false,
       [](Parameters &p, Formula f) { p.equation.initial_velocity = std::move(f); }},
      {"Equation/Exact displacement", true,
       [](Parameters &p, Formula f) { p.equation.exact_displacement = std::move(f); }},
      {"Equation/Exact velocity", true,
       [](Parameters &p, Formula f) { p.equation.exact_velocity = std::move(f); }},
      {"Boundary/Dirichlet value", true,
       [](Parameters &p, Formula f) { p.boundary.dirichlet_value = std::move(f); }},
      {"Mesh change/Level", true,
       [](Parameters &p, Formula f) { p.mesh_change.level = std::move(f); }}};
  return keys;
}

double value_at(const Space &space, const Vector &x, const Point &point) {
  const std::optional<Location> location = locate_nearby(space.geometry(), {point})[0];
  if (!location)
    throw InputError(
        concat("The point ", to_text(point, space.dimension()), " lies outside the mesh."));
  double value = 0;
  for (const auto [slot, weight] : basis_at(space, *location))
    value += weight * x[slot];
  return parallel::sum(value);
}

CellData apply_rule(const Moment &moment, const std::function<int(const CellView &)> &rule,
                    int maximum_level) {
  const Mesh &mesh = moment.solution.space().mesh();
  const Instant &now = moment.books.instant(moment.solution);
  Functionals &functionals = moment.solution.estimator.functionals;
  const auto errors =
      functionals.cell_squares(now.displacement(), now.applied_displacement, Norm::energy);
  auto energies = functionals.norms.squares(Norm::energy, now.displacement());
  std::ranges::transform(energies, functionals.norms.squares(Norm::l2, now.true_velocity()),
                         energies.begin(), [](double a, double b) { return std::max(a + b, 0.); });
  const double total = std::sqrt(parallel::sum(std::reduce(energies.begin(), energies.end())));
  CellData wanted{1, mesh.cells(), {}};
  parallel::together([&] {
    for (std::size_t i = 0; i < mesh.n_cells(); ++i) {
      const Cell &cell = mesh.cells()[i];
      const int level =
          rule({now.time, mesh.geometry().centre(cell), mesh.geometry().diameter(cell),
                mesh.level(cell), std::sqrt(errors[i]), std::sqrt(energies[i]), total});
      wanted.values.push_back(mesh.base().level() + std::min(level, maximum_level));
    }
  });
  return wanted;
}

/// A program's own mesh, refined as often as the parameters ask. A checkpoint knows it by a digest.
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
  return energy_of(moment.solution.estimator.norms(), moment.books.instant(moment.solution));
}

double StepView::displacement_at(const Point &point) const {
  return value_at(moment.solution.space(), moment.solution.scheme.displacement(), point);
}

double StepView::velocity_at(const Point &point) const {
  return value_at(moment.solution.space(), moment.books.instant(moment.solution).true_velocity(),
                  point);
}

Summary Case::State::run(bool resume) const {
  Parameters parameters = file ? read_parameters(*file, overrides) : default_parameters(overrides);
  for (const auto &[key, function] : functions) {
    key->assign(parameters, Formula(function, key->has_time, parameters.dimension,
                                    concat("the function for ", key->name)));
    parameters.identity[key->name] = parameters.settings[key->name].value = "a C++ function";
  }
  Hooks hooks;
  if (watcher)
    hooks.watch = [&](const Moment &current) { watcher(StepView(current)); };
  if (rule && parameters.mesh_change.strategy != Strategy::prescribed)
    parameters.refuse("Mesh change/Strategy",
                      "a marking rule of your own needs Strategy = prescribed.");
  if (rule)
    hooks.mark = [&](const Moment &current) {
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
  Console console(is_quiet);
  Summary summary = simulate(parameters, resume, console, hooks);
  console.verdict(summary);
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
  std::string names;
  for (const FunctionKey &known : function_keys()) {
    if (normal_name(known.name) == normal_name(key)) {
      state->functions[&known] = std::move(function);
      return *this;
    }
    names += concat(names.empty() ? "" : ", ", known.name);
  }
  throw InputError(concat('"', key, "\" takes no function. These keys do: ", names, '.'));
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
