#include <leapwave/import/abaqus_placement.h>

#include <numbers>

namespace leapwave {
namespace {

/// A line has two points on an axis, and degrees to turn.
void turn(const Scanner &line, std::span<Point> nodes) {
  const AbaqusColumns columns(line);
  const Point origin = columns.point(0), along = moved(columns.point(3), -1, origin);
  const double angle = columns.real(6, "an angle") * std::numbers::pi / 180;
  if (angle == 0)
    return;
  if (length(along) == 0)
    line.refuse("the two points on the axis are the same. Give two different ones.");
  const Point axis = moved({}, 1 / length(along), along);
  for (Point &node : nodes) {
    const Point sideways = cross(axis, moved(node, -1, origin));
    node =
        moved(moved(node, std::sin(angle), sideways), 1 - std::cos(angle), cross(axis, sideways));
  }
}

} // namespace

/// An instance's data lines are a shift and then a turn. A shift that is all blank has been
/// dropped.
void place_instance(const AbaqusBlock &instance, std::span<Point> nodes) {
  auto line = instance.lines.begin();
  if (line != instance.lines.end() && AbaqusColumns(*line).size() <= 3) {
    const Point shift = AbaqusColumns(*line++).point(0);
    for (Point &node : nodes)
      node = moved(node, 1, shift);
  } else if (line != instance.lines.end() && AbaqusColumns(*line).size() != 7) {
    line->refuse("a shift has up to 3 numbers, and a turn has 7. Correct it.");
  }
  if (line != instance.lines.end())
    turn(*line, nodes);
}

} // namespace leapwave
