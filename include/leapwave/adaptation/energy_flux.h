#pragma once

#include <leapwave/base/box_tree.h>
#include <leapwave/space/space.h>

namespace leapwave {

struct EnergyFlux {
  /// These scale with ∫ −2 c v ∇u and ∫ v² + c² |∇u|², which are equally large in a plane wave.
  std::array<float, 3> flux{};
  float energy = 0;

  void add(const EnergyFlux &other);
  /// Returns the unit vector along which nearly all energy moves, if there is one.
  std::optional<Point> heading() const;
};

/// Collective.
bool has_uniform_medium(const Space &space);

/// Collective. `energies` holds each cell's ‖u‖²_A + ‖v‖².
std::vector<EnergyFlux> energy_fluxes(const Space &space, const Vector &u, const Vector &v,
                                      const std::vector<double> &energies);

class ReflectingBoundary {
public:
  ReflectingBoundary(const Geometry &geometry, const Medium &medium);

  bool may_turn(const Box &start, const Point &heading, double distance) const;

private:
  /// A flat face across an axis has its outward normal, and any other zero.
  std::vector<Point> normals;
  std::vector<Box> faces;
  std::unique_ptr<BoxTree> search;
};

} // namespace leapwave
