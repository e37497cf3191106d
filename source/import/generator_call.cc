#include <leapwave/import/generator.h>

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/problem/settings.h>

#include <algorithm>
#include <charconv>
#include <numeric>

namespace leapwave {
namespace {

/// deal.II needs about 2 kB a cell.
constexpr double max_generated_cells = 2e6;

enum Kind {
  number,
  positive,
  margin,
  count,
  whole,
  flag,
  point,
  counts,
  wholes,
  points,
  unchecked
};

struct Argument {
  Kind kind;
  std::string name;
  /// A required argument has no fallback.
  std::string fallback = {};
};

struct Generator {
  std::string name;
  int lowest_dimension;
  std::vector<Argument> arguments;
};

const std::vector<Generator> &known_generators() {
  const Argument colorize{flag, "colorize", "false"}, center{point, "center", "0"},
      radius{positive, "radius", "1"}, half_length{positive, "half_length", "1"},
      left{number, "left", "0"}, right{number, "right", "1"}, p1{point, "p1"}, p2{point, "p2"},
      inner{positive, "inner_radius"}, outer{positive, "outer_radius"},
      n_cells{whole, "n_cells", "0"};
  // clang-format off
  static const std::vector<Generator> generators{
      {"channel_with_cylinder", 2, {{number, "shell_region_width", "0.03"},
          {whole, "n_shells", "2"}, {number, "skewness", "2"}, colorize}},
      {"cheese", 2, {{counts, "holes"}}},
      {"concentric_hyper_shells", 2, {center, {positive, inner.name, "0.125"},
          {positive, outer.name, "0.25"}, {count, "n_shells", "1"}, {number, "skewness", "0.1"},
          n_cells, colorize}},
      {"cylinder", 2, {radius, half_length}},
      {"cylinder_shell", 3, {{positive, "length"}, inner, outer, {whole, "n_radial_cells", "0"},
          {whole, "n_axial_cells", "0"}}},
      {"eccentric_hyper_shell", 2, {{point, "inner_center"}, {point, "outer_center"}, inner, outer,
          n_cells}},
      {"enclosed_hyper_cube", 2, {left, right, {positive, "thickness", "1"}, colorize}},
      {"general_cell", 1, {{points, "vertices"}, colorize}},
      {"half_hyper_ball", 2, {center, radius}},
      {"half_hyper_shell", 2, {center, inner, outer, n_cells, colorize}},
      {"hyper_L", 2, {{number, "left", "-1"}, right, colorize}},
      {"hyper_ball", 2, {center, radius, {flag, "spherical_boundary_cells", "false"}}},
      {"hyper_ball_balanced", 2, {center, radius}},
      {"hyper_cross", 1, {{wholes, "sizes"}, colorize}},
      {"hyper_cube", 1, {left, right, colorize}},
      {"hyper_cube_slit", 2, {left, right, colorize}},
      {"hyper_cube_with_cylindrical_hole", 2, {{positive, inner.name, "0.25"},
          {positive, outer.name, "0.5"}, {positive, "length", "0.5"}, {count, "repetitions", "1"},
          colorize}},
      {"hyper_rectangle", 1, {p1, p2, colorize}},
      {"hyper_shell", 2, {center, inner, outer, n_cells, colorize}},
      {"moebius", 3, {{count, "n_cells"}, {whole, "n_rotations"}, {positive, "R"}, {positive, "r"}}},
      {"pipe_junction", 3, {{unchecked, "openings"}, {unchecked, "bifurcation"},
          {unchecked, "aspect_ratio"}}},
      {"plate_with_a_hole", 2, {{positive, inner.name, "0.4"}, {positive, outer.name, "1"},
          {margin, "pad_bottom", "2"}, {margin, "pad_top", "2"}, {margin, "pad_left", "1"},
          {margin, "pad_right", "1"}, center, {whole, "polar_manifold_id", "0"},
          {whole, "tfi_manifold_id", "1"}, {positive, "length", "1"}, {count, "n_slices", "2"},
          colorize}},
      {"quarter_hyper_ball", 2, {center, radius}},
      {"quarter_hyper_shell", 2, {center, inner, outer, n_cells, colorize}},
      {"simplex", 2, {{points, "corners"}}},
      {"subdivided_cylinder", 3, {{count, "x_subdivisions"}, radius, half_length}},
      {"subdivided_hyper_cube", 1, {{count, "repetitions"}, left, right, colorize}},
      {"subdivided_hyper_rectangle", 1, {{counts, "repetitions"}, p1, p2, colorize}},
      {"torus", 3, {{positive, "R"}, {positive, "r"}, {count, "n_cells_toroidal", "6"},
          {positive, "phi", "6.283185307179586"}}},
      {"truncated_cone", 2, {{positive, "radius_0", "1"}, {positive, "radius_1", "0.5"},
          half_length}}};
  // clang-format on
  return generators;
}

/// NaN stands for what is not a number.
std::vector<double> numbers_in(std::string_view text) {
  std::vector<double> values;
  for (const std::string_view part : split_list(text, ",")) {
    double value = NAN;
    const char *end = part.data() + part.size();
    const bool valid =
        std::from_chars(part.data() + (part.starts_with('+') ? 1 : 0), end, value).ptr == end;
    values.push_back(valid ? value : NAN);
  }
  return values;
}

/// Returns what the text should be, or nothing if it is valid.
std::string unmet_demand(const Argument &argument, const std::string &text, int dimension) {
  const auto demand = [](std::string_view list, std::size_t n, double least, bool integer) {
    const std::vector<double> values = numbers_in(list);
    const bool met = values.size() == n && std::all_of(values.begin(), values.end(), [&](double v) {
                       return v >= least && v < 1e100 && (!integer || v == std::floor(v));
                     });
    return met ? ""
               : concat(n == 1 ? "a" : std::to_string(n), integer ? " whole" : "",
                        !integer && least > 0 ? " positive" : "",
                        n == 1 ? " number" : " numbers, with commas between",
                        integer || least == 0 ? concat(", from ", least, " up") : "");
  };
  switch (argument.kind) {
  case number:
  case point:
    return demand(text, argument.kind == point ? dimension : 1, -1e100, false);
  case positive:
    return demand(text, 1, 1e-100, false);
  case margin:
    return demand(text, 1, 0, false);
  case count:
  case whole:
    return demand(text, 1, argument.kind == count ? 1 : 0, true);
  case counts:
    return demand(text, dimension, 1, true);
  case wholes:
    return demand(text, std::size_t{2} * dimension, 0, true);
  case flag:
    return text == "true" || text == "false" ? "" : "true or false";
  case points: {
    const std::size_t n = argument.name == "corners" ? dimension + 1 : 1 << dimension;
    const auto parts = split_list(text, ";");
    const bool met = parts.size() == n && std::all_of(parts.begin(), parts.end(), [&](auto &part) {
                       return demand(part, dimension, -1e100, false).empty();
                     });
    return met ? "" : concat(n, " points in ", dimension, "D, with semicolons between");
  }
  default:
    return "";
  }
}

/// Some generators choose counts themselves, so that their cells are about square.
double cells_from_sizes(const std::string &name, std::map<std::string, double> value) {
  const double outer = value["outer_radius"], thickness = outer - value["inner_radius"];
  if (name == "plate_with_a_hole")
    return (2 + (value["pad_bottom"] + value["pad_top"]) / outer) *
           (2 + (value["pad_left"] + value["pad_right"]) / outer);
  const double circumference = 7 * outer, n_around = circumference / thickness;
  if (name != "cylinder_shell")
    return name.ends_with("shell") && value["n_cells"] == 0 ? n_around : 1;
  const double n_given = value["n_radial_cells"];
  const double n_along = value["length"] / circumference * (n_given == 0 ? n_around : n_given);
  return (n_given == 0 ? n_around : 1) * (value["n_axial_cells"] == 0 ? 1 + 2 * n_along : 1);
}

/// A generator makes so many cells for each one that its counts ask for.
double cells_per_count(const std::string &name, std::map<std::string, double> value, int dim) {
  if (name == "subdivided_cylinder" || name == "torus")
    return 5;
  if (name == "hyper_cube_with_cylindrical_hole")
    return dim == 3 ? 8 : 0;
  if (name == "channel_with_cylinder")
    return dim == 3 ? 24 : 8;
  if (name == "concentric_hyper_shells" && value["n_cells"] == 0)
    return dim == 3 ? 12 : 8;
  return 1;
}

double cells_from_steps(std::string_view lists) {
  double n_cells = 1;
  for (const std::string_view list : split_list(lists, ";"))
    n_cells *= static_cast<double>(split_list(list, ",").size());
  return n_cells;
}

/// Checks the demands that tie arguments to each other or to the dimension.
std::string conflict(const Generator &generator, const std::vector<std::string> &texts, int dim,
                     bool has_steps) {
  std::map<std::string, double> value;
  double n_cells = 1;
  for (std::size_t i = 0; i < generator.arguments.size(); ++i) {
    const Kind kind = generator.arguments[i].kind;
    const std::vector<double> numbers = numbers_in(texts[i]);
    value[generator.arguments[i].name] = numbers.empty() ? NAN : numbers[0];
    if (kind == count || kind == whole || kind == counts)
      for (const double n : numbers)
        n_cells *= generator.name == "cheese" ? 2 * n + 1 : std::max(n, 1.0);
    if (kind == wholes)
      n_cells = std::accumulate(numbers.begin(), numbers.end(), 1.0);
  }
  const std::string &name = generator.name;
  n_cells = has_steps ? cells_from_steps(texts[0]) : n_cells * cells_per_count(name, value, dim);
  if (name == "subdivided_hyper_cube")
    n_cells = std::pow(n_cells, dim);
  if (value.contains("inner_radius") && value["outer_radius"] > value["inner_radius"])
    n_cells *= cells_from_sizes(name, value);
  if (n_cells > max_generated_cells)
    return concat("this asks for more than ", static_cast<long>(max_generated_cells),
                  " coarse cells; ask for fewer and raise Global refinements");

  for (const auto &[low, high] :
       {std::pair{"left", "right"}, {"inner_radius", "outer_radius"}, {"r", "R"}})
    if (value.contains(low) && !(value[low] < value[high]))
      return concat(low, " must be less than ", high);
  const double n = value["n_cells"];
  if (name == "hyper_shell" || name.find("centric_hyper_shell") != std::string::npos) {
    if (dim == 2 && n > 0 && n < 3)
      return "n_cells must be 0 or at least 3";
    const std::vector<double> allowed{0, 6, 12, 24, 48, 96, 192, 384, 768, 1536, 3072, 6144};
    if (dim == 3 && std::find(allowed.begin(), allowed.end(), n) == allowed.end())
      return "in 3D, n_cells must be 0, or 6 times a power of two up to 6144";
  }
  if (name == "quarter_hyper_shell" && dim == 3 && n != 0 && n != 3)
    return "in 3D, n_cells must be 0 or 3";
  if (name == "moebius" && (n < 5 || value["n_rotations"] > 4))
    return "n_cells must be at least 5 and n_rotations at most 4";
  if (name == "torus" && (value["n_cells_toroidal"] < 3 || value["phi"] > 6.2831853071796))
    return "n_cells_toroidal must be at least 3 and phi at most 2 pi";
  if (name == "plate_with_a_hole" && dim == 3 && value["n_slices"] < 2)
    return "n_slices must be at least 2";
  if (name == "channel_with_cylinder" &&
      (value["shell_region_width"] < 0 || value["shell_region_width"] >= 0.05))
    return "shell_region_width must lie in [0, 0.05)";
  return "";
}

std::string usage_of(const Generator &generator) {
  std::string usage = generator.name + " takes \"";
  for (const Argument &argument : generator.arguments)
    usage += concat(&argument == &generator.arguments[0] ? "" : " : ", argument.name,
                    argument.fallback.empty() ? "" : "=", argument.fallback);
  return usage + "\" (the values alone, with colons between).";
}

} // namespace

GeneratorCall checked_generator_call(const ImportSettings &settings) {
  const auto &geometry = settings.geometry;
  const int dimension = settings.dimension;
  const auto &generators = known_generators();
  const auto generator = std::find_if(generators.begin(), generators.end(), [&](const auto &known) {
    return same_name(known.name, geometry.generator);
  });
  if (generator == generators.end())
    return {geometry.generator, geometry.generator_arguments, ""};
  if (dimension < generator->lowest_dimension)
    settings.keys.refuse(
        "Geometry/Generator",
        concat("this generator does not exist in ", dimension,
               "D. Choose another, or set Dimension = ", generator->lowest_dimension, "."));

  GeneratorCall call{generator->name, "", usage_of(*generator)};
  const auto refuse = [&](const std::string &problem) {
    settings.keys.refuse("Geometry/Generator arguments", concat(problem, ". ", call.usage));
  };
  const std::vector<std::string_view> given = split_list(geometry.generator_arguments, ":");
  std::vector<std::string> texts(given.begin(), given.end());
  texts.resize(std::max(texts.size(), generator->arguments.size()));
  // This generator's second form takes the cells' sizes, in a list for each direction.
  const bool has_steps = call.name == "subdivided_hyper_rectangle" &&
                         split_list(texts[0], ";").size() == static_cast<std::size_t>(dimension) &&
                         (dimension > 1 || texts[0].find_first_of(".,") != std::string::npos);
  for (std::size_t i = has_steps ? 1 : 0; i < generator->arguments.size(); ++i) {
    const Argument &argument = generator->arguments[i];
    std::string &text = texts[i];
    if (text.empty()) {
      text = argument.fallback;
      if (text.empty() && argument.kind != unchecked)
        refuse(argument.name + " is missing");
      for (int d = 1; d < dimension && argument.kind == point; ++d)
        text += ",0";
    }
    for (const char *word : {"true", "false"})
      if (same_name(text, word))
        text = word;
    if (const std::string demand = unmet_demand(argument, text, dimension); !demand.empty())
      refuse(concat(argument.name, " is \"", text, "\" and must be ", demand));
  }
  if (const std::string problem = conflict(*generator, texts, dimension, has_steps);
      !problem.empty())
    refuse(problem);
  for (const std::string &text : texts)
    call.arguments += concat(call.arguments.empty() ? "" : " : ", text);
  return call;
}

void refuse_unknown_generator(const ImportSettings &settings) {
  std::vector<std::string> names;
  for (const Generator &generator : known_generators())
    if (settings.dimension >= generator.lowest_dimension)
      names.push_back(generator.name);
  settings.keys.refuse("Geometry/Generator", concat("deal.II has no such generator.",
                                                    suggestion(settings.geometry.generator, names),
                                                    " In ", settings.dimension, "D there are ",
                                                    list_of_names(names, "and"), "."));
}

} // namespace leapwave
