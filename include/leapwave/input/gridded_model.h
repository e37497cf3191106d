#pragma once

#include <leapwave/base/box.h>
#include <leapwave/input/parameters.h>

namespace leapwave {

enum class ModelQuantity { speed, density, quality, shear_speed, shear_quality };

inline bool is_speed(ModelQuantity quantity) {
  return quantity == ModelQuantity::speed || quantity == ModelQuantity::shear_speed;
}
inline bool is_quality(ModelQuantity quantity) {
  return quantity == ModelQuantity::quality || quantity == ModelQuantity::shear_quality;
}
const char *name_of(ModelQuantity quantity);

struct ModelGrid {
  /// The counts run along x, y and z, and are 0 if not given.
  std::array<long, 3> samples{};
  Point origin{}, spacing{};
  /// These are the directions of a file's axes, from the slowest to the fastest.
  std::array<int, 3> axes{0, 1, 2};
  double speed_scale = 1, density_scale = 1;
  bool extends = false;
};

struct ModelRequest {
  int dimension = 2;
  PhysicsKind physics = PhysicsKind::shear;
  /// The origin opens each message.
  std::string origin;
  ModelQuantity quantity = ModelQuantity::speed;
  ModelGrid grid{};
  bool attenuates = false;
};

/// The formulas interpolate multilinearly. Outside the grid they throw an InputError, unless the
/// grid extends.
struct GriddedModel {
  Formula values;
  /// A table of speeds may hold the density too.
  std::optional<Formula> density;
  /// A solid's table may hold vs beside vp, or Qs beside Qp.
  std::optional<Formula> of_shear;
  /// The range of `values` includes their scale.
  double least = 0, greatest = 0;
  Box extent{};
  bool is_binary = false;
  std::string description{};
  /// Returns what may be wrong with a binary model's axes if it does not cover a box.
  std::function<std::string(const Box &)> axes_hint{};
};

/// Reads raw floats, .npy, SEG-Y, SPECFEM's tomography file, or a table of x[, y[, z]] and values
/// whose rows, in any order, fill a rectilinear grid. Of vp and vs, a scalar physics picks one.
GriddedModel read_gridded_model(const std::filesystem::path &file, const ModelRequest &request,
                                std::vector<std::string> &warnings);

} // namespace leapwave
