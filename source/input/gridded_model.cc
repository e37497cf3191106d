#include <leapwave/input/gridded_model.h>

#include "model_table.h"

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/input/words.h>

#include <algorithm>
#include <deque>
#include <unordered_set>

namespace leapwave {
namespace {

/// As shares of the grid's extent: coordinates this close are one grid line, and a point may lie
/// this far outside, as a mesh saved in single precision does.
constexpr double same_line = 1e-9, overhang = 1e-6;

using Node = ModelTable::Node;

struct Grid {
  int dimension = 0;
  std::string origin;
  std::array<std::vector<double>, 3> axes;
  /// With x running fastest.
  std::array<std::vector<double>, 2> values;

  /// The last grid line at or below `coordinate`, or the first of all.
  std::size_t line_below(int d, double coordinate) const {
    const std::vector<double> &axis = axes[d];
    const double share = (coordinate - axis.front()) / (axis.back() - axis.front());
    const auto guess = static_cast<std::size_t>(std::clamp(share, 0.0, 1.0) * (axis.size() - 1));
    if (guess + 1 < axis.size() && axis[guess] <= coordinate && coordinate < axis[guess + 1])
      return guess;
    return std::upper_bound(axis.begin() + 1, axis.end(), coordinate) - axis.begin() - 1;
  }

  double interpolate(int quantity, const Point &point) const {
    std::array<std::size_t, 3> strides{};
    Point weights{};
    std::size_t first = 0, stride = 1;
    for (int d = 0; d < dimension; ++d) {
      const std::vector<double> &axis = axes[d];
      const double slack = overhang * (axis.back() - axis.front());
      if (!(point[d] >= axis.front() - slack && point[d] <= axis.back() + slack))
        refuse_outside(point, d);
      const std::size_t i = std::min(line_below(d, point[d]), axis.size() - 2);
      weights[d] = std::clamp((point[d] - axis[i]) / (axis[i + 1] - axis[i]), 0.0, 1.0);
      first += i * stride;
      strides[d] = stride;
      stride *= axis.size();
    }
    // In this form a uniform region gives its value exactly.
    const auto between = [&](double a, double b, int d) { return a + weights[d] * (b - a); };
    const auto along_x = [&](std::size_t i) {
      return between(values[quantity][i], values[quantity][i + strides[0]], 0);
    };
    const auto along_y = [&](std::size_t i) {
      return between(along_x(i), along_x(i + strides[1]), 1);
    };
    return dimension < 3 ? along_y(first) : between(along_y(first), along_y(first + strides[2]), 2);
  }

  [[noreturn]] void refuse_outside(const Point &point, int d) const {
    throw InputError(concat(origin, ": the mesh's point ", to_text(point, dimension),
                            " lies outside the model, whose ", "xyz"[d], " runs from ",
                            coordinate_text(axes[d].front()), " to ",
                            coordinate_text(axes[d].back()),
                            ". Extend the model over the whole mesh, in the mesh's units."));
  }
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
      index = index * grid.axes[d].size() + grid.line_below(d, node.position[d]);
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

} // namespace

GriddedModel read_gridded_model(const std::filesystem::path &file, int dimension, Physics physics,
                                const std::string &origin, std::vector<std::string> &warnings) {
  ModelTable table(file, dimension, physics, warnings);
  const int n_quantities = table.n_quantities();
  std::deque<Node> nodes;
  do
    nodes.push_back(table.node());
  while (table.rows().next_row());

  const auto grid = std::make_shared<Grid>();
  grid->dimension = dimension;
  grid->origin = origin;
  for (int d = 0; d < dimension; ++d)
    if ((grid->axes[d] = grid_lines(nodes, d)).size() < 2)
      throw InputError(concat(origin, ": every row has ", "xyz"[d], " = ",
                              coordinate_text(grid->axes[d][0]),
                              ". The grid needs two or more lines in each direction."));
  fill(*grid, nodes, n_quantities, table.rows());
  table.check(grid->axes, grid->values, warnings);

  const auto formula = [&](int q) {
    return Formula([grid, q](const Point &point, double) { return grid->interpolate(q, point); },
                   {grid, &grid->axes}, dimension, origin);
  };
  return {formula(0), n_quantities == 2 ? std::optional(formula(1)) : std::nullopt};
}

} // namespace leapwave
