#include <leapwave/stepping/damper.h>
#include <utility>

namespace leapwave {

Damper::Damper(const Damping *damping, double time_step)
    : damping(damping),
      nodes(damping != nullptr ? damping->nodes() : std::span<const DampedNode>()),
      time_step(time_step), memories(nodes.size()) {}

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
    const double mean = damping->read(node, velocity) + time_step / 2 * damping->read(node, g);
    damping->add(node, -node.rate * mean / (1 + node.rate * time_step / 2), g);
  });
}

void Damper::damp_in_turn(const double *velocity, const Extent &extent, double *g) {
  for_each(extent, [&](const DampedNode &node, std::size_t i) {
    const double v = damping->read(node, velocity), given = damping->read(node, g),
                 sponge = node.sponge_rate();
    const double face_mass = 1 + node.face_rate * time_step / 2;
    Memory &memory = memories[i];
    memory.damped = (given - node.face_rate * v - face_mass * sponge * (v + memory.lag)) /
                    (face_mass * (1 + sponge * time_step / 2));
    memory.taken = given - memory.damped;
    damping->set(node, memory.damped, g);
  });
}

void Damper::weigh_down_faces(const Extent &extent, double *g) const {
  for_each(extent, [&](const DampedNode &node, std::size_t) {
    if (node.face_rate > 0)
      damping->set(node, damping->read(node, g) / (1 + node.face_rate * time_step / 2), g);
  });
}

void Damper::advance_lag(const Extent &extent, const double *g) {
  for_each(extent, [&](const DampedNode &node, std::size_t i) {
    memories[i].lag += time_step * (memories[i].damped - damping->read(node, g));
  });
}

std::vector<Entry> Damper::taken(const Extent &extent) const {
  std::vector<Entry> entries;
  for_each(extent, [&](const DampedNode &node, std::size_t i) {
    damping->for_each_share(node, [&](Index slot, double share) {
      entries.push_back({slot, share * memories[i].taken});
    });
  });
  return entries;
}

void Damper::add(double factor, const Vector &x, const Extent &extent, double *g) const {
  for_each(extent, [&](const DampedNode &node, std::size_t) {
    damping->add(node, factor * node.rate * damping->read(node, x.data()), g);
  });
}

void Damper::undo_response(int order, Vector &x) const {
  const auto mass = [&](double rate) { return 1 + rate * time_step / 2; };
  for (const DampedNode &node : nodes) {
    const double factor =
        order == 2 ? mass(node.rate) : mass(node.face_rate) * mass(node.sponge_rate());
    damping->set(node, factor * damping->read(node, x.data()), x.data());
  }
}

void Damper::read_lag(Vector &x) const {
  for (std::size_t i = 0; i < nodes.size(); ++i)
    damping->set(nodes[i], memories[i].lag / (time_step * time_step), x.data());
}

void Damper::set_lag(const Vector *x) {
  for (std::size_t i = 0; i < nodes.size(); ++i)
    memories[i] = {x != nullptr ? time_step * time_step * damping->read(nodes[i], x->data()) : 0};
}

} // namespace leapwave
