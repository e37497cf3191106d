#include <leapwave/mesh/sponge.h>

namespace leapwave {

Sponge::Sponge(const Geometry &geometry, const Medium &medium, double width)
    : geometry(geometry), width(width) {
  if (width == 0)
    return;

  for (int tree = 0; tree < geometry.n_trees(); ++tree)
    for (int face = 0; face < 2 * geometry.dimension(); ++face)
      if (const BoundaryCondition *condition = medium.condition({tree}, face);
          condition != nullptr && condition->is_open())
        add_pieces({tree}, face);
  std::vector<Box> boxes;
  boxes.reserve(pieces.size());
  for (const Piece &piece : pieces)
    boxes.push_back(piece.box);
  search = std::make_unique<BoxTree>(boxes);
}

void Sponge::add_pieces(const Cell &cell, int face) {
  const int dimension = geometry.dimension(), across = face / 2;
  Point reference{0.5, 0.5, 0.5};
  reference[across] = face % 2;
  const Point centre = geometry.map(cell, reference);
  const Point gradient = geometry.jacobian(cell, reference).inverse()[across];
  Piece piece{{centre, centre}, centre, moved({}, 1 / length(gradient), gradient), false};
  for (int corner = 0; corner < 1 << dimension; ++corner)
    if ((corner >> across & 1) == face % 2)
      piece.box.include(
          geometry.map(cell, {1. * (corner & 1), 1. * (corner >> 1 & 1), 1. * (corner >> 2)}));
  piece.fills_its_box =
      geometry.is_rectangular(cell) &&
      std::ranges::any_of(piece.normal, [](double part) { return std::abs(part) > 1 - 1e-12; });
  constexpr int most_splits = 5;
  if (piece.fills_its_box || piece.box.diameter() < width / 2 || cell.level == most_splits) {
    pieces.push_back(piece);
    return;
  }
  for (int child = 0; child < 1 << dimension; ++child)
    if ((child >> across & 1) == face % 2)
      add_pieces(cell.child(child), face);
}

double Sponge::distance_to_boundary(const Point &point) const {
  double least = HUGE_VAL;
  for (const int number : search->nearest(point, 3)) {
    const Piece &piece = pieces[number];
    // Both the box and the plane hold the piece, so each distance is a lower bound.
    const double to_plane = std::abs(dot(moved(point, -1, piece.centre), piece.normal));
    least = std::min(least, std::max(std::sqrt(piece.box.squared_distance(point)), to_plane));
  }
  return least;
}

bool Sponge::may_reach(const Cell &cell) const {
  return search && !search->overlapping(geometry.bounding_box(cell).widened(width)).empty();
}

double Sponge::strength(const Point &point) const {
  // A wave that crosses the sponge twice falls to e⁻⁴ of its amplitude. More would reflect long
  // waves at the sponge's inner edge.
  constexpr double peak = 12;
  const double depth = std::max(0., 1 - distance_to_boundary(point) / width);
  return peak / width * depth * depth;
}

} // namespace leapwave
