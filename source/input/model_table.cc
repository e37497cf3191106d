#include "model_table.h"

#include <leapwave/base/format.h>
#include <leapwave/base/words.h>
#include <leapwave/input/text_file.h>
#include <leapwave/problem/limits.h>

#include <numeric>

namespace leapwave {
namespace {

using Role = Column::Role;

constexpr std::size_t n_quality_factors = 2;
/// Stands for no attenuation: a wave loses 3e-9 of its amplitude in a period.
constexpr double lossless_quality = 1e9;

enum ValueColumn { speed, density, second_speed };

Columns model_columns(int dimension) {
  Columns columns = coordinate_columns(dimension);
  columns.push_back({{"speed", "c", "v", "vp", "vs", "velocity", "vel", "wave", "sound"}});
  columns.push_back({{"density", "rho", "ρ", "dens"}, Role::optional_value});
  columns.push_back({{"vs", "vp"}, Role::titled_value});
  return columns;
}

bool takes_both(const ModelRequest &request) {
  return request.physics == PhysicsKind::elastic &&
         (request.quantity == ModelQuantity::speed || request.quantity == ModelQuantity::quality);
}

Tomography::Quantity wave_of(const ModelRequest &request) {
  return request.physics == PhysicsKind::acoustic || takes_both(request) ? Tomography::vp
                                                                         : Tomography::vs;
}

Columns columns_for(const ModelRequest &request) {
  if (is_speed(request.quantity))
    return model_columns(request.dimension);
  Columns columns = coordinate_columns(request.dimension);
  if (request.quantity == ModelQuantity::density)
    columns.push_back({{"density", "rho", "ρ", "dens"}});
  else
    columns.push_back({{"quality", "q", wave_of(request) == Tomography::vp ? "qp" : "qs"}});
  if (takes_both(request))
    columns.push_back({{"qs"}, Role::titled_value});
  return columns;
}

} // namespace

ModelTable::ModelTable(const std::filesystem::path &file, const ModelRequest &request,
                       std::vector<std::string> &warnings)
    : request(request), dimension(request.dimension), physics(request.physics) {
  std::string text = read_text(file, limits::model_file_bytes);
  tomography = take_tomography_header(text, file.string(), dimension);
  table.emplace(file.string(), std::move(text), columns_for(request));
  // A solid's table without a header has the columns of a tomography file.
  const bool has_all = physics == PhysicsKind::elastic &&
                       table->n_columns() >= std::size_t{1} * dimension + Tomography::n_quantities;
  follows_specfem = tomography || (has_all && !table->has_header());
  if (follows_specfem && !table->has_header())
    find_columns_of_tomography();
  else if (is_speed(request.quantity))
    find_columns_of_table(warnings);
  else
    find_column_of_density_or_quality();
}

void ModelTable::use(ModelQuantity quantity, std::size_t position) {
  quantities.push_back(quantity);
  positions.push_back(position);
}

void ModelTable::find_columns_of_tomography() {
  const std::size_t n_needed = dimension + Tomography::n_quantities;
  const bool has_quality = table->n_columns() == n_needed + n_quality_factors;
  skips_quality = has_quality && !request.attenuates && request.quantity == ModelQuantity::speed;
  if (!has_quality && is_quality(request.quantity))
    table->refuse(
        "the tomography file has no columns of Qp and Qs. Give Equation/Quality instead.");
  if (!has_quality && table->n_columns() != n_needed)
    table->refuse(
        concat("the row has ", table->n_columns(), " columns. Those of a tomography file ", "are ",
               dimension == 2 ? "x z" : "x y z", " vp vs rho, optionally with ", "Qp and Qs."));
  positions.resize(dimension);
  std::iota(positions.begin(), positions.end(), 0);
  has_two_speeds = is_speed(request.quantity);
  const std::size_t pair = has_two_speeds ? dimension : n_needed;
  if (request.quantity != ModelQuantity::density)
    use(request.quantity, pair + wave_of(request));
  if (!is_quality(request.quantity))
    use(ModelQuantity::density, dimension + Tomography::density);
  if (takes_both(request))
    use(has_two_speeds ? ModelQuantity::shear_speed : ModelQuantity::shear_quality,
        pair + Tomography::vs);
}

void ModelTable::find_column_of_density_or_quality() {
  const auto found = table->positions();
  for (int d = 0; d < dimension; ++d)
    positions.push_back(*found[d]);
  use(request.quantity, *found[dimension]);
  if (takes_both(request) && found.back())
    use(ModelQuantity::shear_quality, *found.back());
  if (table->has_header() && !table->titled_positions()[dimension])
    table->refuse(concat("no column is called ", columns_for(request)[dimension].titles[0],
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
  use(request.quantity, first);
  const std::string wanted = wave_of(request) == Tomography::vp ? "vp" : "vs";
  std::optional<std::size_t> of_shear;
  if (const auto second = found[dimension + second_speed]) {
    const std::string one = table->title(first), other = table->title(*second);
    if (one != (other == "vp" ? "vs" : "vp"))
      table->refuse(concat("the table has two speeds, ", excerpt(one), " and ", other,
                           ". Keep one, or call them vp and vs."));
    has_two_speeds = true;
    if (other == wanted)
      positions.back() = *second;
    if (takes_both(request))
      of_shear = other == wanted ? first : *second;
  } else if (const std::string title = table->title(first); physics == PhysicsKind::elastic &&
                                                            title != wanted &&
                                                            (title == "vp" || title == "vs")) {
    table->refuse(
        concat("the table has ", title, ", and this key takes ", wanted,
               ". Give vp in Wave speed file and vs in Shear speed file, or both in the first."));
  } else if (table->has_header() && !table->titled_positions()[dimension + speed]) {
    warnings.push_back(concat("in ", table->place(), ", column ", first + 1, ", \"",
                              excerpt(table->title(first)), "\", is read as the wave speed. If it ",
                              "is that, call it speed, vp or vs."));
  }
  if (const auto position = found[dimension + density])
    use(ModelQuantity::density, *position);
  if (of_shear)
    use(ModelQuantity::shear_speed, *of_shear);
}

ModelTable::Node ModelTable::node() {
  Node node;
  node.line = table->line();
  for (int d = 0; d < dimension; ++d)
    node.position[d] = table->number(positions[d]);
  for (std::size_t i = 1; skips_quality && !has_skipped_a_loss && i <= n_quality_factors; ++i)
    has_skipped_a_loss = parse_number(table->text(table->n_columns() - i)) != 0.;
  for (int q = 0; q < n_quantities(); ++q) {
    node.values[q] = table->number(positions[dimension + q]);
    if (follows_specfem && is_quality(quantities[q]) && node.values[q] == 0)
      node.values[q] = lossless_quality;
    if (node.values[q] > 0)
      continue;
    if (is_quality(quantities[q]) && node.values[q] == 0)
      table->refuse(
          concat("Q at ", to_text(node.position, dimension),
                 " is 0. It must be positive; for no loss, give a large one such as 1e6."));
    if (quantities[q] == ModelQuantity::shear_speed && node.values[q] == 0)
      table->refuse(
          concat("the shear speed at ", to_text(node.position, dimension), " is 0. ", no_fluids));
    const bool is_fluid = q == speed && has_two_speeds && physics == PhysicsKind::shear;
    table->refuse(concat("the ", name_of(quantities[q]), " at ", to_text(node.position, dimension),
                         " is ", node.values[q], ". It must be positive; ",
                         is_fluid ? "Physics = shear takes vs. For vp, set Physics = acoustic."
                                  : "check the columns and Dimension."));
  }
  return node;
}

void ModelTable::check(const std::array<std::vector<double>, 3> &axes, const Values &values,
                       std::vector<std::string> &warnings) const {
  if (has_skipped_a_loss)
    warnings.push_back(concat("in ", table->place(), ", the last two columns, Qp and Qs, are not ",
                              "used: the waves are not attenuated. To use them, name the file in "
                              "Equation/Quality file too."));
  // A scale says that the user knows the units.
  table->add_warnings(warnings, request.grid.speed_scale == 1 && request.grid.density_scale == 1
                                    ? std::span<const std::size_t>()
                                    : std::span(positions).subspan(dimension));
  if (!tomography)
    return;
  tomography->check_grid(axes, dimension, warnings);
  for (int q = 0; q < n_quantities() && has_two_speeds; ++q)
    tomography->check_limits(q == 0                                    ? wave_of(request)
                             : quantities[q] == ModelQuantity::density ? Tomography::density
                                                                       : Tomography::vs,
                             values[q], warnings);
}

} // namespace leapwave
