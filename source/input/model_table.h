#pragma once

#include "tomography.h"

#include <leapwave/input/gridded_model.h>
#include <leapwave/input/table_reader.h>

namespace leapwave {

/// The rows of a gridded model, from a table or a tomography file, with the columns that a run
/// uses.
class ModelTable {
public:
  struct Node {
    Point position{};
    /// The quantity asked for, and beside a speed perhaps the density.
    std::array<double, 2> values{};
    long line = 0;
  };

  /// Of vp and vs, and of Qp and Qs, the physics picks one.
  ModelTable(const std::filesystem::path &file, const ModelRequest &request,
             std::vector<std::string> &warnings);

  /// 1, or 2 with the density.
  int n_quantities() const { return static_cast<int>(positions.size()) - dimension; }

  /// From the current row. Throws an InputError unless its values are positive.
  Node node();

  /// Compares the grid that the rows make with what the file says about it.
  void check(const std::array<std::vector<double>, 3> &axes,
             const std::array<std::vector<double>, 2> &values,
             std::vector<std::string> &warnings) const;

  TableReader &rows() { return *table; }

private:
  const ModelRequest &request;
  int dimension;
  Physics physics;
  std::optional<Tomography> tomography;
  std::optional<TableReader> table;
  /// Of the coordinates, the speed and any density.
  std::vector<std::size_t> positions;
  bool has_two_speeds = false;

  void find_columns_of_tomography(std::vector<std::string> &warnings);
  void find_columns_of_table(std::vector<std::string> &warnings);
  void find_column_of_density_or_quality();
};

} // namespace leapwave
