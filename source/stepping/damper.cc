#include <leapwave/stepping/damper.h>
#include <utility>

namespace leapwave {

Damper::Damper(std::span<const DampedNode> nodes, double time_step)
    : nodes(nodes), time_step(time_step), memories(nodes.size()) {}

template <typename Work>
void Damper::for_each(const Extent &extent, const Work &work) const {
  auto next = nodes.begin();
  extent.for_slots(nodes.empty() ? 0 : nodes.back().slot + 1, [&](Index first, Index count) {
    next = std::ranges::lower_bound(next, nodes.end(), first, {}, &DampedNode::slot);
    for (; next != nodes.end() && next->slot < first + count; ++next)
      work(*next, next - nodes.begin());
  });
}

void Damper::damp_at_once(const double *velocity, const Extent &extent, double *g) const {
  for_each(extent, [&](const DampedNode &node, std::size_t) {
    g[node.slot] -= node.rate * (velocity[node.slot] + time_step / 2 * g[node.slot]) /
                    (1 + node.rate * time_step / 2);
  });
}

void Damper::damp_in_turn(const double *velocity, const Extent &extent, double *g) {
  for_each(extent, [&](const DampedNode &node, std::size_t i) {
    const double v = velocity[node.slot], sponge = node.sponge_rate();
    const double face_mass = 1 + node.face_rate * time_step / 2;
    Memory &memory = memories[i];
    memory.damped = (g[node.slot] - node.face_rate * v - face_mass * sponge * (v + memory.lag)) /
                    (face_mass * (1 + sponge * time_step / 2));
    memory.taken = std::exchange(g[node.slot], memory.damped) - memory.damped;
  });
}

void Damper::weigh_down_faces(const Extent &extent, double *g) const {
  for_each(extent, [&](const DampedNode &node, std::size_t) {
    if (node.face_rate > 0)
      g[node.slot] /= 1 + node.face_rate * time_step / 2;
  });
}

void Damper::advance_lag(const Extent &extent, const double *g) {
  for_each(extent, [&](const DampedNode &node, std::size_t i) {
    memories[i].lag += time_step * (memories[i].damped - g[node.slot]);
  });
}

std::vector<Entry> Damper::taken(const Extent &extent) const {
  std::vector<Entry> entries;
  for_each(extent, [&](const DampedNode &node, std::size_t i) {
    entries.push_back({node.slot, memories[i].taken});
  });
  return entries;
}

void Damper::add(double factor, const Vector &x, const Extent &extent, double *g) const {
  for_each(extent, [&](const DampedNode &node, std::size_t) {
    g[node.slot] += factor * node.rate * x[node.slot];
  });
}

void Damper::undo_response(int order, Vector &x) const {
  const auto mass = [&](double rate) { return 1 + rate * time_step / 2; };
  for (const DampedNode &node : nodes)
    x[node.slot] *= order == 2 ? mass(node.rate) : mass(node.face_rate) * mass(node.sponge_rate());
}

void Damper::read_lag(Vector &x) const {
  for (std::size_t i = 0; i < nodes.size(); ++i)
    x[nodes[i].slot] = memories[i].lag / (time_step * time_step);
}

void Damper::set_lag(const Vector *x) {
  for (std::size_t i = 0; i < nodes.size(); ++i)
    memories[i] = {x != nullptr ? time_step * time_step * (*x)[nodes[i].slot] : 0};
}

} // namespace leapwave
