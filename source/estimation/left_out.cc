#include <leapwave/base/box_tree.h>
#include <leapwave/estimation/left_out.h>

namespace leapwave {

double radius_left_out(const Geometry &geometry, const PlacedSource &given) {
  const double speed = given.material.speed;
  // In a domain of less than a wavelength, something must be left to estimate.
  const double largest = geometry.bounding_box().diameter() / 16;
  return given.dominant_frequency > 0 ? std::min(largest, speed / (4 * given.dominant_frequency))
                                      : largest;
}

CellMarks cells_left_out(const Space &space, const Sources &sources) {
  const Mesh &mesh = space.mesh();

  CellMarks marks = space.cells_touching(BoundaryKind::absorbing);

  if (sources.points.empty() || sources.width > 0)
    return marks;
  // The spike lies on all nodes of a source's cell, and so in the cells around it too.
  CellMarks with_source(mesh.n_cells());
  for (const PlacedSource &source : sources.points)
    if (const auto cell = source.location.find_cell(mesh))
      with_source[*cell] = 1;
  marks = united(marks, space.widened(with_source));
  std::vector<double> radii;
  std::vector<Box> boxes;
  for (const PlacedSource &source : sources.points) {
    const Point &position = source.position;
    radii.push_back(radius_left_out(mesh.geometry(), source));
    boxes.push_back(Box{position, position}.widened(radii.back()));
  }
  const BoxTree search(boxes);
  for (std::size_t cell = 0; cell < marks.size(); ++cell) {
    const Box box = mesh.geometry().bounding_box(mesh.cells()[cell]);
    for (const int source : search.overlapping(box))
      if (box.squared_distance(sources.points[source].position) < radii[source] * radii[source])
        marks[cell] = 1;
  }
  return marks;
}

} // namespace leapwave
