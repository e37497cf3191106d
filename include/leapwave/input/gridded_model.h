#pragma once

#include <leapwave/input/formula.h>

#include <filesystem>

namespace leapwave {

/// Multilinear between the grid's nodes. Outside the grid, the formulas throw an InputError.
struct GriddedModel {
  Formula speed;
  std::optional<Formula> density;
};

/// Reads rows of x[, y[, z]], speed[, density], in any order, that fill a rectilinear grid.
GriddedModel read_gridded_model(const std::filesystem::path &file, int dimension,
                                const std::string &origin);

} // namespace leapwave
