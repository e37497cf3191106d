#pragma once

#include <leapwave/base/box_tree.h>
#include <leapwave/space/space.h>

namespace leapwave {

/// How the energy in some cells moves.
struct Flow {
  /// In proportion to ∫ −2 c v ∇u and ∫ v² + c² |∇u|², which are equally large in a plane wave.
  std::array<float, 3> flux{};
  float energy = 0;

  void add(const Flow &other);
  /// The unit vector along which nearly all of it moves; else empty.
  std::optional<Point> heading() const;
};

/// Collective.
bool has_uniform_medium(const Space &space);

/// Collective. One for each cell, given its ‖u‖²_A + ‖v‖².
std::vector<Flow> flows_of(const Space &space, const Vector &u, const Vector &v,
                           const std::vector<double> &energies);

/// The domain's boundary, as something that sends waves back.
class Walls {
public:
  Walls(const Geometry &geometry, const Medium &medium);

  bool may_turn(const Box &start, const Point &heading, double distance) const;

private:
  /// Outward, of a flat face across an axis; else zero.
  std::vector<Point> normals;
  std::vector<Box> faces;
  std::unique_ptr<BoxTree> search;
};

} // namespace leapwave
