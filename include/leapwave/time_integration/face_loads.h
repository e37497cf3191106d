#pragma once

#include <leapwave/space/operator.h>
#include <leapwave/space/stencil.h>

namespace leapwave {

/// Forms the Neumann load ∫ κ g φ of an outward derivative g, or ∫ g φ of a traction.
class FaceLoads {
public:
  /// Collective.
  FaceLoads(const Operator &op, Formula derivative);

  /// All ranks agree on this.
  bool are_zero() const { return formula.is_zero(); }
  /// Collective. Returns g at this rank's nodes on those faces.
  std::vector<double> values(const Stencil &stencil) const;
  /// Local. Subtracts this rank's load. The results, summed over the ranks, bound the lumped ‖F‖.
  double subtract_load(std::span<const double> values, Vector &target) const;
  /// Local. Returns the product of that share with x.
  double product(std::span<const double> values, const Vector &x) const;
  /// Local. Returns the loaded slots in rising order.
  std::vector<Index> slots() const;

private:
  struct Share {
    Index node, slot;
    double weight;
  };

  Formula formula;
  /// Nodes lie just inside each face, so that a formula may switch between faces. A solid has one
  /// for each component.
  std::vector<Point> nodes;
  std::size_t n_components;
  std::vector<Share> shares;
  /// Each node sums its weights over the roots of their slots' masses.
  std::vector<double> norms;
};

} // namespace leapwave
