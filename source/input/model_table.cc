#include "model_table.h"

#include <leapwave/base/format.h>
#include <leapwave/input/limits.h>
#include <leapwave/input/text_file.h>
#include <leapwave/input/words.h>

#include <numeric>

namespace leapwave {
namespace {

using Role = Column::Role;

/// The columns after the coordinates.
enum ValueColumn { speed, density, second_speed };

Columns model_columns(int dimension) {
  Columns columns = coordinate_columns(dimension);
  columns.push_back({{"speed", "c", "v", "vp", "vs", "velocity", "vel", "wave", "sound"}});
  columns.push_back({{"density", "rho", "ρ", "dens"}, Role::optional_value});
  columns.push_back({{"vs", "vp"}, Role::titled_value});
  return columns;
}

/// The quantity asked for, and then those that a table may have beside it.
Columns columns_for(const ModelRequest &request) {
  if (request.quantity == ModelQuantity::speed)
    return model_columns(request.dimension);
  Columns columns = coordinate_columns(request.dimension);
  if (request.quantity == ModelQuantity::density)
    columns.push_back({{"density", "rho", "ρ", "dens"}});
  else
    columns.push_back({{"quality", "q", request.physics == Physics::acoustic ? "qp" : "qs"}});
  return columns;
}

Tomography::Quantity speed_for(Physics physics) {
  return physics == Physics::acoustic ? Tomography::vp : Tomography::vs;
}

} // namespace

ModelTable::ModelTable(const std::filesystem::path &file, const ModelRequest &request,
                       std::vector<std::string> &warnings)
    : request(request), dimension(request.dimension), physics(request.physics) {
  std::string text = read_text(file, limits::model_file_bytes);
  tomography = take_tomography_header(text, file.string(), dimension);
  table.emplace(file.string(), std::move(text), columns_for(request));
  if (tomography && !table->has_header())
    find_columns_of_tomography(warnings);
  else if (request.quantity == ModelQuantity::speed)
    find_columns_of_table(warnings);
  else
    find_column_of_density_or_quality();
}

void ModelTable::find_columns_of_tomography(std::vector<std::string> &warnings) {
  constexpr std::size_t n_quality_factors = 2;
  const std::size_t n_needed = dimension + Tomography::n_quantities;
  const bool has_quality = table->n_columns() == n_needed + n_quality_factors;
  if (has_quality && !request.attenuates && request.quantity == ModelQuantity::speed)
    warnings.push_back(concat("in ", table->place(), ", the last two columns, Qp and Qs, are not ",
                              "used: the waves are not attenuated. To use them, name the file in "
                              "Equation/Quality file too."));
  if (!has_quality && request.quantity == ModelQuantity::quality)
    table->refuse(
        "the tomography file has no columns of Qp and Qs. Give Equation/Quality instead.");
  if (!has_quality && table->n_columns() != n_needed)
    table->refuse(
        concat("the row has ", table->n_columns(), " columns. Those of a tomography file ", "are ",
               dimension == 2 ? "x z" : "x y z", " vp vs rho, optionally with ", "Qp and Qs."));
  positions.resize(dimension);
  std::iota(positions.begin(), positions.end(), 0);
  has_two_speeds = request.quantity == ModelQuantity::speed;
  if (has_two_speeds)
    positions.push_back(dimension + speed_for(physics));
  positions.push_back(request.quantity == ModelQuantity::quality ? n_needed + speed_for(physics)
                                                                 : dimension + Tomography::density);
}

void ModelTable::find_column_of_density_or_quality() {
  for (const std::optional<std::size_t> &position : table->positions())
    positions.push_back(*position);
  if (table->has_header() && !table->titled_positions()[dimension])
    table->refuse(concat("no column is called ", columns_for(request).back().titles[0],
                         ". Name one so, and check Dimension."));
}

void ModelTable::find_columns_of_table(std::vector<std::string> &warnings) {
  if (!table->has_header() && std::ssize(table->other_positions()) == dimension + 3 &&
      table->holds_number(table->n_columns() - 1))
    table->refuse(concat("the table has ", table->n_columns(), " columns and no header. Check ",
                         "Dimension, or name them in a line above, as in \"",
                         std::array{"x", "x z", "x y z"}[dimension - 1], " vp vs rho\"."));
  const auto found = table->positions();
  const std::size_t first = *found[dimension + speed];
  for (int d = 0; d < dimension; ++d)
    positions.push_back(*found[d]);
  positions.push_back(first);
  if (const auto second = found[dimension + second_speed]) {
    const std::string one = table->title(first), other = table->title(*second);
    if (one != (other == "vp" ? "vs" : "vp"))
      table->refuse(concat("the table has two speeds, ", excerpt(one), " and ", other,
                           ". Keep one, or call them vp and vs."));
    has_two_speeds = true;
    if (other == (speed_for(physics) == Tomography::vp ? "vp" : "vs"))
      positions.back() = *second;
  } else if (table->has_header() && !table->titled_positions()[dimension + speed]) {
    warnings.push_back(concat("in ", table->place(), ", column ", first + 1, ", \"",
                              excerpt(table->title(first)), "\", is read as the wave speed. If it ",
                              "is that, call it speed, vp or vs."));
  }
  if (const auto position = found[dimension + density])
    positions.push_back(*position);
}

ModelTable::Node ModelTable::node() {
  Node node;
  node.line = table->line();
  for (int d = 0; d < dimension; ++d)
    node.position[d] = table->number(positions[d]);
  for (int q = 0; q < n_quantities(); ++q) {
    if ((node.values[q] = table->number(positions[dimension + q])) > 0)
      continue;
    const bool is_fluid = q == speed && has_two_speeds && physics == Physics::shear;
    table->refuse(concat(
        "the ", std::array{"speed", "density", "quality"}[q + static_cast<int>(request.quantity)],
        " at ", to_text(node.position, dimension), " is ", node.values[q],
        ". It must be positive; ",
        is_fluid ? "Physics = shear takes vs. For vp, set Physics = acoustic."
                 : "check the columns and Dimension."));
  }
  return node;
}

void ModelTable::check(const std::array<std::vector<double>, 3> &axes,
                       const std::array<std::vector<double>, 2> &values,
                       std::vector<std::string> &warnings) const {
  // A scale says that the user knows the units.
  table->add_warnings(warnings, request.grid.speed_scale == 1 && request.grid.density_scale == 1
                                    ? std::span<const std::size_t>()
                                    : std::span(positions).subspan(dimension));
  if (!tomography)
    return;
  tomography->check_grid(axes, dimension, warnings);
  if (has_two_speeds)
    tomography->check_limits(speed_for(physics), values[speed], warnings);
  if (n_quantities() > density)
    tomography->check_limits(Tomography::density, values[density], warnings);
}

} // namespace leapwave
