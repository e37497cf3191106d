#pragma once

#include <cmath>
#include <string>

namespace leapwave {

/// Every rank holds all coarse cells, and numbers their faces and edges with an int.
constexpr long max_coarse_cells = 20'000'000;

/// This also keeps the numbers of a file's nodes and elements within an int.
constexpr long max_mesh_bytes = 4'000'000'000;

class MeshLimits {
public:
  /// `memory` is what one rank has, in bytes.
  explicit MeshLimits(double memory = INFINITY);

  std::string describe(long limit) const;

  /// Each throws an InputError if the file has too many.
  void check_cells(double n, const std::string &file) const;
  void check_elements(double n, const std::string &file) const;
  void check_nodes(double n, const std::string &file) const;
  void check_bytes(double n, const std::string &file) const;

  long cells, nodes, bytes;

private:
  void check(double n, long limit, const char *things, const std::string &file) const;

  double memory;
};

} // namespace leapwave
