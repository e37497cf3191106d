#pragma once

#include <leapwave/mesh/sponge.h>
#include <leapwave/space/operator.h>

namespace leapwave {

/// `rate` is an eigenvalue of Γ, of which absorbing faces give `face_rate`. Γ is diagonal, but may
/// couple the components of a solid's node on a face.
struct DampedNode {
  static constexpr Index plain = ~Index{0};

  Index slot;
  /// This numbers the eigenvector, which starts at the slot. `plain` means the slot alone.
  Index direction;
  double rate, face_rate;

  double sponge_rate() const { return rate - face_rate; }
};

/// Absorbing faces and the sponge make up Γ.
class Damping {
public:
  Damping() = default;
  /// Collective.
  Damping(const Operator &op, const Sponge &sponge);

  /// Lists the nodes with a rate, by rising slot.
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

/// Applies Γ in a step. All calls are local, and skip the nodes outside the active ranges.
///
/// Order 2 damps V̄ after Q. Order 4 damps before it: faces with the mass M (1 + ΓΔt/2) in both
/// sweeps, and the sponge through a velocity of its own, which lags behind V.
class Damper {
public:
  /// `damping` is null for none.
  Damper(const Damping *damping, double time_step, const TimeScheme &scheme);

  /// A step calls both of these, and the one that its scheme wants takes g to g − Γ V̄, where V̄ is
  /// V + Δt/2 of the result. The first notes what it has taken.
  void damp_before(const double *velocity, const ActiveRanges &active, double *g);
  void damp_after(const double *velocity, const ActiveRanges &active, double *g) const;
  void weigh_down_faces(const ActiveRanges &active, double *g) const;
  /// The step's G must be known.
  void advance_lag(const ActiveRanges &active, const double *g);
  std::vector<Entry> taken(const ActiveRanges &active) const;

  /// Adds factor Γ x to g.
  void add(double factor, const Vector &x, const ActiveRanges &active, double *g) const;
  /// Multiplies by how much V must change for a unit change of V̄, but for the second sweep.
  void undo_response(Vector &x) const;

  /// The sponge's nodes store the lag over Δt², which does not depend on Δt.
  void read_lag(Vector &x) const;
  void set_lag(const Vector *x);

private:
  template <typename Work>
  void for_each(const ActiveRanges &active, const Work &work) const;

  const Damping *damping;
  std::span<const DampedNode> nodes;
  double time_step;
  bool damps_first;
  struct Lag {
    double lag = 0, damped = 0, taken = 0;
  };
  std::vector<Lag> lags;
};

} // namespace leapwave
