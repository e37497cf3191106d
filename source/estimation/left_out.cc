#include <leapwave/base/parallel.h>
#include <leapwave/estimation/left_out.h>

namespace leapwave {

double radius_left_out(const Domain &domain, std::size_t source) {
  const PointSource &given = domain.parameters.sources[source];
  const Box &whole = domain.geometry.bounding_box();
  const double speed = domain.medium.at({domain.sources[source].tree}, given.position).speed;
  // In a domain of less than a wavelength, something must be left to estimate.
  const double largest = whole.diameter() / 16;
  return given.dominant_frequency > 0 ? std::min(largest, speed / (4 * given.dominant_frequency))
                                      : largest;
}

CellMarks cells_left_out(const Space &space) {
  const Mesh &mesh = space.mesh();
  const Domain &domain = mesh.domain();
  const Parameters &parameters = domain.parameters;
  CellMarks marks = space.cells_touching(BoundaryKind::absorbing);
  if (!parameters.boundary.dirichlet_value.is_zero())
    marks = united(marks, space.cells_touching(BoundaryKind::dirichlet));
  if (parameters.sources.empty() || parameters.source_width > 0)
    return marks;
  // The spike lies on all nodes of a source's cell, and so in the cells around it too.
  CellMarks with_source(mesh.n_cells());
  for (const Location &location : domain.sources)
    if (const auto cell = location.find_cell(mesh))
      with_source[*cell] = 1;
  marks = united(marks, space.widened(with_source));
  std::vector<double> radii;
  std::vector<Box> boxes;
  for (std::size_t source = 0; source < parameters.sources.size(); ++source) {
    const Point &position = parameters.sources[source].position;
    radii.push_back(radius_left_out(domain, source));
    boxes.push_back(Box{position, position}.widened(radii.back()));
  }
  const BoxTree search(boxes);
  for (std::size_t cell = 0; cell < marks.size(); ++cell) {
    const Box box = domain.geometry.bounding_box(mesh.cells()[cell]);
    for (const int source : search.overlapping(box))
      if (box.squared_distance(parameters.sources[source].position) < radii[source] * radii[source])
        marks[cell] = 1;
  }
  return marks;
}

} // namespace leapwave
