#pragma once

#include <leapwave/base/box.h>
#include <leapwave/input/parameters.h>

#include <filesystem>

namespace leapwave {

enum class ModelQuantity { speed, density, quality, shear_speed, shear_quality };

inline bool is_speed(ModelQuantity quantity) {
  return quantity == ModelQuantity::speed || quantity == ModelQuantity::shear_speed;
}
inline bool is_quality(ModelQuantity quantity) {
  return quantity == ModelQuantity::quality || quantity == ModelQuantity::shear_quality;
}
const char *name_of(ModelQuantity quantity);

/// What to tell of a place where a solid's shear speed is zero.
inline constexpr const char *no_fluids =
    "That is a fluid, and fluid and solid cannot be coupled yet. Leave the fluid out of the mesh "
    "and the model, or set Physics = acoustic.";

/// The section "Model grid", which all model files share.
struct ModelGrid {
  /// Along x, y and z; 0 if they are not given.
  std::array<long, 3> samples{};
  Point origin{}, spacing{};
  /// The direction of each of a file's axes, from the slowest to the fastest.
  std::array<int, 3> axes{0, 1, 2};
  double speed_scale = 1, density_scale = 1;
  bool extends = false;
};

struct ModelRequest {
  int dimension = 2;
  Physics physics = Physics::shear;
  /// Opens each message.
  std::string origin;
  ModelQuantity quantity = ModelQuantity::speed;
  ModelGrid grid{};
  /// Whether the run has a quality factor.
  bool attenuates = false;
};

/// Multilinear between the grid's nodes. Outside the grid, the formulas throw an InputError unless
/// the grid extends.
struct GriddedModel {
  Formula values;
  /// If a table of speeds has that column too.
  std::optional<Formula> density;
  /// For a solid, if the table has vs beside vp, or Qs beside Qp.
  std::optional<Formula> of_shear;
  /// Of `values`, after their scale.
  double least = 0, greatest = 0;
  Box extent{};
  bool is_binary = false;
  /// The grid and the range of each quantity, for the overview.
  std::string description{};
  /// What may be wrong with a binary model's axes if it does not cover a box; else empty.
  std::function<std::string(const Box &)> doubt_about_axes{};
};

/// Reads raw floats, .npy, SEG-Y, SPECFEM's tomography file, or a table of x[, y[, z]] and values
/// whose rows, in any order, fill a rectilinear grid. Of vp and vs, a scalar physics picks one.
GriddedModel read_gridded_model(const std::filesystem::path &file, const ModelRequest &request,
                                std::vector<std::string> &warnings);

} // namespace leapwave
