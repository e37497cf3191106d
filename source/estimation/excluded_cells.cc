#include <leapwave/base/box_tree.h>
#include <leapwave/base/parallel.h>
#include <leapwave/estimation/estimator.h>

namespace leapwave {

namespace {

/// The unrelaxed flux jumps there, so A U has a spike that only the memory variables cancel.
CellMarks cells_at_jumps_of_q(const Space &space, Wave wave) {
  if (space.medium().attenuation() == nullptr || space.medium().has_one_quality())
    return {};
  // A smaller difference of 1/Q from a node's mean leaves no spike that shows.
  constexpr double least_jump = 1e-4;

  const std::vector<Cell> &cells = space.mesh().cells();
  CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
  Vector mean = space.zeros();
  parallel::together([&] {
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      space.add(sampler.losses(cells[cell], wave).data(), cell, mean);
  });
  space.average(mean);
  CellMarks marks(cells.size());
  for (std::size_t cell = 0; cell < cells.size(); ++cell)
    for (auto slot = space.slots_of(cell).begin();
         const double loss : sampler.losses(cells[cell], wave))
      marks[cell] |= std::abs(loss - mean[*slot++]) > least_jump ? 1 : 0;

  return marks;
}

} // namespace

double excluded_radius(const Geometry &geometry, const PlacedSource &given) {
  const double speed = given.material.least_speed();
  // In a domain of less than a wavelength, something must be left to estimate.
  const double largest = geometry.bounding_box().diameter() / 16;
  return given.dominant_frequency > 0 ? std::min(largest, speed / (4 * given.dominant_frequency))
                                      : largest;
}

CellMarks excluded_cells(const Space &space, const Sources &sources) {
  const Mesh &mesh = space.mesh();

  CellMarks marks = space.cells_touching(BoundaryKind::absorbing);
  for (const Wave wave : space.medium().waves())
    marks = united(marks, cells_at_jumps_of_q(space, wave));
  if (space.medium().has_neumann_values())
    marks = united(marks, space.cells_touching(BoundaryKind::neumann));

  if (sources.points.empty() || sources.width > 0)
    return marks;
  // The spike lies on all nodes of a source's cell, and so in the cells around it too.
  CellMarks with_source(mesh.n_cells());
  for (const PlacedSource &source : sources.points)
    if (source.has_moment())
      source.for_each_orthant(mesh,
                              [&](std::size_t cell, const Point &) { with_source[cell] = 1; });
    else if (const auto cell = source.location.find_cell(mesh))
      with_source[*cell] = 1;
  marks = united(marks, space.widened(with_source));
  std::vector<double> radii;
  std::vector<Box> boxes;
  for (const PlacedSource &source : sources.points) {
    const Point &position = source.position;
    radii.push_back(excluded_radius(mesh.geometry(), source));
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
