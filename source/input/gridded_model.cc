#include <leapwave/input/gridded_model.h>

#include "binary_model.h"
#include "model_table.h"
#include "sample_grid.h"

#include <leapwave/base/format.h>
#include <leapwave/base/words.h>

#include <deque>
#include <unordered_set>

namespace leapwave {
namespace {

/// As a share of the grid's extent, coordinates this close are one grid line.
constexpr double same_line = 1e-9;

using Node = ModelTable::Node;

struct Grid {
  int dimension = 0;
  std::string origin;
  std::array<std::vector<double>, 3> axes;
  /// The index of x runs fastest.
  ModelTable::Values values;
};

std::vector<double> grid_lines(const std::deque<Node> &nodes, int d) {
  std::unordered_set<double> distinct;
  for (const Node &node : nodes)
    distinct.insert(node.position[d]);
  std::vector<double> lines(distinct.begin(), distinct.end());
  std::ranges::sort(lines);
  const double tolerance = same_line * (lines.back() - lines.front());
  lines.erase(std::unique(lines.begin(), lines.end(),
                          [&](double a, double b) { return b - a <= tolerance; }),
              lines.end());
  return lines;
}

[[noreturn]] void refuse_gap(const Grid &grid, std::size_t index, std::size_t n_rows) {
  std::string place, shape;
  for (int d = 0; d < grid.dimension; ++d) {
    place += (d > 0 ? ", " : "") + number_text(grid.axes[d][index % grid.axes[d].size()]);
    index /= grid.axes[d].size();
    shape += concat(d > 0 ? " × " : "", grid.axes[d].size());
  }
  throw InputError(concat(grid.origin, ": the grid has a gap at (", place, "). The coordinates in ",
                          "its ", n_rows, " rows span ", shape, " nodes. Give a row for each, ",
                          "and write a coordinate with the same digits in all its rows."));
}

void fill(Grid &grid, const std::deque<Node> &nodes, int n_quantities, const TableReader &table) {
  // Scattered points span a vast grid, but one of its first n + 1 nodes is then a gap.
  double n_spanned = 1;
  for (int d = 0; d < grid.dimension; ++d)
    n_spanned *= static_cast<double>(grid.axes[d].size());
  const auto size = static_cast<std::size_t>(std::min(n_spanned, nodes.size() + 1.0));
  std::vector<const Node *> given(size);
  for (const Node &node : nodes) {
    double index = 0;
    for (int d = grid.dimension - 1; d >= 0; --d)
      index = index * grid.axes[d].size() + line_below(grid.axes[d], node.position[d]);
    if (index >= size)
      continue;
    const Node *&earlier = given[static_cast<std::size_t>(index)];
    if (earlier != nullptr && earlier->values != node.values)
      table.refuse(node.line, concat("the point ", to_text(node.position, grid.dimension),
                                     " has other values in line ", earlier->line,
                                     ". Keep one row, and check Dimension. For a jump, put two ",
                                     "grid lines close together."));
    earlier = &node;
  }
  if (const auto gap = std::ranges::find(given, nullptr); gap != given.end())
    refuse_gap(grid, gap - given.begin(), nodes.size());
  for (int q = 0; q < n_quantities; ++q) {
    grid.values[q].reserve(size);
    for (const Node *node : given)
      grid.values[q].push_back(node->values[q]);
  }
}

using Quantities = std::vector<std::pair<ModelQuantity, SampleGrid>>;

/// The quantity asked for comes first.
Quantities read_table(const std::filesystem::path &file, const ModelRequest &request,
                      std::vector<std::string> &warnings) {
  const int dimension = request.dimension;
  ModelTable table(file, request, warnings);
  std::deque<Node> nodes;
  do
    nodes.push_back(table.node());
  while (table.rows().next_row());

  const auto grid = std::make_shared<Grid>();
  grid->dimension = dimension;
  grid->origin = request.origin;
  for (int d = 0; d < dimension; ++d)
    if ((grid->axes[d] = grid_lines(nodes, d)).size() < 2)
      throw InputError(concat(request.origin, ": every row has ", "xyz"[d], " = ",
                              coordinate_text(grid->axes[d][0]),
                              ". The grid needs two or more lines in each direction."));
  fill(*grid, nodes, table.n_quantities(), table.rows());
  table.check(grid->axes, grid->values, warnings);

  Quantities result;
  for (int q = 0; q < table.n_quantities(); ++q) {
    Samples samples{grid, reinterpret_cast<const char *>(grid->values[q].data())};
    for (std::ptrdiff_t d = 0, stride = sizeof(double); d < dimension;
         stride *= samples.counts[d++]) {
      samples.counts[d] = std::ssize(grid->axes[d]);
      samples.strides[d] = stride;
    }
    result.emplace_back(table.quantity(q),
                        SampleGrid{dimension, request.origin, grid->axes, samples});
  }
  return result;
}

bool covers(const Box &box, const std::array<std::ptrdiff_t, 3> &counts, const ModelGrid &grid,
            int dimension) {
  for (int d = 0; d < dimension; ++d) {
    const double length = static_cast<double>(counts[d] - 1) * grid.spacing[d];
    // A model of cell means is a sample short, which says nothing about its axes.
    const double slack = (1 + grid_overhang) * std::abs(grid.spacing[d]);
    if (box.lower[d] < grid.origin[d] + std::min(length, 0.) - slack ||
        box.upper[d] > grid.origin[d] + std::max(length, 0.) + slack)
      return false;
  }
  return true;
}

std::string axes_hint(const Box &box, std::array<std::ptrdiff_t, 3> counts, const ModelGrid &grid,
                      int dimension) {
  if (covers(box, counts, grid, dimension))
    return {};
  for (int d = 0; d < dimension; ++d) {
    ModelGrid mirrored = grid;
    mirrored.spacing[d] = -grid.spacing[d];
    if (covers(box, counts, mirrored, dimension))
      return concat("Its ", "xyz"[d],
                    " likely runs the other way: change that sign in Model grid/Spacing.");
  }
  const std::array given = counts;
  while (std::next_permutation(counts.begin(), counts.begin() + dimension), counts != given)
    if (covers(box, counts, grid, dimension))
      return concat("Its axes are likely swapped, as ",
                    shape_text(std::span(counts).first(dimension)),
                    " samples would fit: check Model grid/Axes.");
  return {};
}

SampleGrid place(Samples samples, const ModelRequest &request) {
  const ModelGrid &given = request.grid;
  if (given.spacing[0] == 0)
    throw InputError(
        request.origin +
        ": a binary model needs Model grid/Spacing, the distance between its samples.");
  SampleGrid grid{request.dimension, request.origin, {}, {}};
  for (int d = 0; d < request.dimension; ++d) {
    for (std::ptrdiff_t i = 0; i < samples.counts[d]; ++i)
      grid.axes[d].push_back(given.origin[d] + static_cast<double>(i) * given.spacing[d]);
    if (given.spacing[d] < 0) {
      std::ranges::reverse(grid.axes[d]);
      samples.first += (samples.counts[d] - 1) * samples.strides[d];
      samples.strides[d] = -samples.strides[d];
    }
    if (!std::isfinite(grid.axes[d].back() - grid.axes[d].front()) ||
        std::ranges::adjacent_find(grid.axes[d]) != grid.axes[d].end())
      throw InputError(
          concat(request.origin, ": its samples along ", "xyz"[d],
                 " cannot be told apart. Check Model grid/Origin and Model grid/Spacing."));
  }
  grid.hint = [counts = samples.counts, given, dimension = request.dimension](const Box &box) {
    return axes_hint(box, counts, given, dimension);
  };
  grid.samples = std::move(samples);
  return grid;
}

Formula as_formula(SampleGrid given) {
  const auto grid = std::make_shared<const SampleGrid>(std::move(given));
  return {[grid](const Point &point, double) { return grid->interpolate(point); },
          std::shared_ptr<const Formula::GridLines>(grid, &grid->axes), grid->dimension,
          grid->origin};
}

} // namespace

const char *name_of(ModelQuantity quantity) {
  return std::array{"speed", "density", "quality", "shear speed",
                    "shear quality"}[static_cast<int>(quantity)];
}

GriddedModel read_gridded_model(const std::filesystem::path &file, const ModelRequest &request,
                                std::vector<std::string> &warnings) {
  const std::optional<Samples> binary = map_binary_model(file, request, warnings);
  Quantities grids = binary ? Quantities{{request.quantity, place(*binary, request)}}
                            : read_table(file, request, warnings);
  const SampleGrid &first = grids[0].second;

  GriddedModel model;
  model.is_binary = binary.has_value();
  model.axes_hint = first.hint;
  for (int d = 0; d < request.dimension; ++d) {
    model.extent.lower[d] = first.axes[d].front();
    model.extent.upper[d] = first.axes[d].back();
  }
  for (auto &[quantity, grid] : grids) {
    const bool is_first = &grid == &first;
    grid.scale = is_speed(quantity)     ? request.grid.speed_scale
                 : is_quality(quantity) ? 1
                                        : request.grid.density_scale;
    grid.must_be_solid = quantity == ModelQuantity::shear_speed;
    grid.extends = request.grid.extends;
    const auto [least, greatest] = grid.checked_range();
    model.description += concat(quantity == ModelQuantity::quality ? "Q" : name_of(quantity), ' ',
                                least, " to ", greatest, ", ");
    if (is_first)
      std::tie(model.least, model.greatest) = std::pair(least, greatest);
  }
  model.description +=
      concat("on ", shape_text(std::span(first.samples.counts).first(request.dimension)),
             " samples from ", to_text(model.extent.lower, request.dimension), " to ",
             to_text(model.extent.upper, request.dimension));
  for (auto &[quantity, grid] : std::span(grids).subspan(1))
    (quantity == ModelQuantity::density ? model.density : model.of_shear) =
        as_formula(std::move(grid));
  model.values = as_formula(std::move(grids[0].second));
  return model;
}

} // namespace leapwave
