#pragma once

#include "tomography.h"

#include <leapwave/input/gridded_model.h>
#include <leapwave/input/table_reader.h>

namespace leapwave {

class ModelTable {
public:
  static constexpr int most_quantities = 3;
  using Values = std::array<std::vector<double>, most_quantities>;

  struct Node {
    Point position{};
    /// The quantity asked for comes first.
    std::array<double, most_quantities> values{};
    long line = 0;
  };

  /// Of vp and vs, and of Qp and Qs, a scalar physics picks one.
  ModelTable(const std::filesystem::path &file, const ModelRequest &request,
             std::vector<std::string> &warnings);

  int n_quantities() const { return static_cast<int>(quantities.size()); }
  ModelQuantity quantity(int number) const { return quantities[number]; }

  /// Reads the current row, and throws an InputError unless its values are positive.
  Node node();

  /// Compares the grid that the rows make with what the file says about it.
  void check(const std::array<std::vector<double>, 3> &axes, const Values &values,
             std::vector<std::string> &warnings) const;

  TableReader &rows() { return *table; }

private:
  const ModelRequest &request;
  int dimension;
  PhysicsKind physics;
  std::optional<Tomography> tomography;
  std::optional<TableReader> table;
  /// The coordinates come first, and then the quantities.
  std::vector<std::size_t> positions;
  std::vector<ModelQuantity> quantities;
  bool has_two_speeds = false;
  /// Whether the columns are SPECFEM's, for which Q = 0 means no attenuation.
  bool follows_specfem = false;
  /// Whether the rows end in Qp and Qs that the run does not use, and whether any is not 0.
  bool skips_quality = false, has_skipped_a_loss = false;

  void use(ModelQuantity quantity, std::size_t position);
  void find_columns_of_tomography();
  void find_columns_of_table(std::vector<std::string> &warnings);
  void find_column_of_density_or_quality();
};

} // namespace leapwave
