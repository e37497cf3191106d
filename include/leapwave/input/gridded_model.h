#pragma once

#include <leapwave/input/parameters.h>

#include <filesystem>

namespace leapwave {

/// Multilinear between the grid's nodes. Outside the grid, the formulas throw an InputError.
struct GriddedModel {
  Formula speed;
  std::optional<Formula> density;
};

/// Reads rows of x[, y[, z]], speed[, density], in any order, that fill a rectilinear grid, or
/// SPECFEM's tomography file. Where there are both vp and vs, `physics` picks the speed.
GriddedModel read_gridded_model(const std::filesystem::path &file, int dimension, Physics physics,
                                const std::string &origin, std::vector<std::string> &warnings);

} // namespace leapwave
