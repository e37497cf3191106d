#include <leapwave/import/mesh_limits.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>

#include <algorithm>
#include <iomanip>

namespace leapwave {
namespace {

/// Each rank needs this much, mostly for deal.II's triangulation.
constexpr double bytes_per_coarse_cell = 1000;
/// A node with its number takes about a fifth of that while a file is read.
constexpr long nodes_per_cell = 5;
/// Reading holds at least the file and its text or numbers.
constexpr double copies_of_a_file = 2;

long at_most(long limit, double value) {
  return static_cast<long>(std::min(static_cast<double>(limit), value));
}

} // namespace

MeshLimits::MeshLimits(double memory)
    : cells(at_most(max_coarse_cells, memory / bytes_per_coarse_cell)),
      nodes(nodes_per_cell * cells), bytes(at_most(max_mesh_bytes, memory / copies_of_a_file)),
      memory(memory) {}

std::string MeshLimits::describe(long limit) const {
  if (cells == max_coarse_cells || limit == max_mesh_bytes)
    return concat("the limit is ", limit);
  return concat("the limit is ", limit, ", since each rank holds the whole coarse mesh and has ",
                std::setprecision(3), memory / 1e9, " GB of memory");
}

void MeshLimits::check(double n, long limit, const char *things, const std::string &file) const {
  if (n > static_cast<double>(limit))
    throw InputError(concat(file, " is too large: it has at least ", std::setprecision(15), n, " ",
                            things, ", and ", describe(limit),
                            ". Use a mesh of fewer cells, and Global refinements."));
}

void MeshLimits::check_cells(double n, const std::string &file) const {
  check(n, cells, "cells", file);
}

void MeshLimits::check_elements(double n, const std::string &file) const {
  check(n, cells, "elements", file);
}

void MeshLimits::check_nodes(double n, const std::string &file) const {
  check(n, nodes, "nodes", file);
}

void MeshLimits::check_bytes(double n, const std::string &file) const {
  check(n, bytes, "bytes", file);
}

} // namespace leapwave
