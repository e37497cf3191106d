#pragma once

#include <leapwave/mesh/sponge.h>
#include <leapwave/space/operator.h>

namespace leapwave {

/// An eigenvalue of Γ, and the part of it that is due to absorbing faces. Γ is diagonal, but that
/// it may couple the components of a solid's node on a face.
struct DampedNode {
  static constexpr Index plain = ~Index{0};

  Index slot;
  /// The number of its eigenvector, whose first component has the slot; `plain` for the slot alone.
  Index direction;
  double rate, face_rate;

  double sponge_rate() const { return rate - face_rate; }
};

/// Γ, from absorbing faces and the sponge.
class Damping {
public:
  Damping() = default;
  /// Collective.
  Damping(const Operator &op, const Sponge &sponge);

  /// Those with a rate, by rising slot.
  const std::vector<DampedNode> &nodes() const { return list; }

  /// Calls visit(slot, share) for each entry of a node's eigenvector.
  template <typename Visit>
  void for_each_share(const DampedNode &node, const Visit &visit) const {
    if (node.direction == DampedNode::plain)
      return visit(node.slot, 1.);
    for (Index c = 0; c < n_components; ++c)
      visit(node.slot + c * stride, directions[node.direction][c]);
  }

  /// These work on x's part along that vector.
  double read(const DampedNode &node, const double *x) const {
    double sum = 0;
    for_each_share(node, [&](Index slot, double share) { sum += share * x[slot]; });
    return sum;
  }
  void add(const DampedNode &node, double value, double *x) const {
    for_each_share(node, [&](Index slot, double share) { x[slot] += share * value; });
  }
  void set(const DampedNode &node, double value, double *x) const {
    if (node.direction == DampedNode::plain)
      x[node.slot] = value;
    else
      add(node, value - read(node, x), x);
  }

private:
  void add_node(Index first_slot, const Tensor &of_faces, double of_sponge, double inverse_mass);

  std::vector<DampedNode> list;
  std::vector<Point> directions;
  Index n_components = 1, stride = 0;
};

} // namespace leapwave
