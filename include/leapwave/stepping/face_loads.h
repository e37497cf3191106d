#pragma once

#include <leapwave/space/operator.h>
#include <leapwave/space/stencil.h>

namespace leapwave {

/// The load ∫ κ g φ of an outward derivative g on the Neumann boundary, or ∫ g φ of a traction.
class FaceLoads {
public:
  /// Collective.
  FaceLoads(const Operator &op, Formula derivative);

  /// On all ranks alike.
  bool are_zero() const { return formula.is_zero(); }
  /// Collective. g at this rank's nodes on those faces.
  std::vector<double> values(const Stencil &stencil) const;
  /// Local. Subtracts this rank's share of the load. Returns a figure whose sum over the ranks is
  /// at least the lumped norm of its F.
  double subtract_load(std::span<const double> values, Vector &target) const;
  /// Local. The slots with a load, in rising order.
  std::vector<Index> slots() const;

private:
  struct Share {
    Index node, slot;
    double weight;
  };

  Formula formula;
  /// Just inside each face, so that a formula may switch from one face to the next.
  /// A solid has one for each component.
  std::vector<Point> nodes;
  std::size_t n_components;
  std::vector<Share> shares;
  /// For each node, the sum of its weights over the roots of their slots' masses.
  std::vector<double> norms;
};

} // namespace leapwave
