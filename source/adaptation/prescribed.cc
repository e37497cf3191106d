#include <leapwave/adaptation/prescribed.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>

#include <random>

namespace leapwave {

namespace {

/// Follows a few random paths down the trees, so that a mesh far beyond the limit is refused before
/// any of it is built. Every rank takes the same paths.
bool is_clearly_too_large(const Domain &domain, const Forest::SplitRule &splits) {
  constexpr int n_paths = 256, n_witnesses = 8;
  const int dimension = domain.dimension();
  std::mt19937 dice;
  std::vector<int> depths;
  for (int path = 0; path < n_paths; ++path) {
    Cell cell{static_cast<int>(dice() % domain.coarse.n_cells())};
    while (cell.level < domain.coarse.base_level ||
           (cell.level < limits::deepest_level(dimension) && splits(cell)))
      cell = cell.child(static_cast<int>(dice() % (1U << dimension)));
    depths.push_back(cell.level);
  }
  std::ranges::sort(depths, std::greater());
  for (int count = n_witnesses; count <= n_paths; count *= 2)
    if (std::ldexp(1. * domain.coarse.n_cells() * count / n_paths, dimension * depths[count - 1]) >
        4 * domain.cell_limit)
      return true;
  return false;
}

} // namespace

Forest::SplitRule level_rule(const Domain &domain, double time) {
  return [&domain, time](const Cell &cell) {
    const Parameters &parameters = domain.parameters;
    if (parameters.mesh_change.level.is_zero())
      return false;
    const Point centre = domain.geometry.centre(cell);
    const double wanted = parameters.mesh_change.level(centre, time);
    const int deepest = limits::deepest_level(domain.dimension()) - domain.coarse.base_level;
    const bool splits = wanted > cell.level - domain.coarse.base_level;
    if (wanted > deepest && cell.level + 1 == limits::deepest_level(domain.dimension()))
      parameters.refuse("Mesh change/Level",
                        concat("the level at ", to_text(centre, domain.dimension()), " is ", wanted,
                               ", and this mesh allows at most ", deepest,
                               ". Limit it with min()."));
    return splits;
  };
}

std::shared_ptr<const Mesh> prescribed_mesh(const Domain &domain, double time,
                                            const std::vector<CellData> &wanted_levels) {
  const Formula &level = domain.parameters.mesh_change.level;
  try {
    if (!level.is_zero() && is_clearly_too_large(domain, level_rule(domain, time)))
      throw TooManyCells(describe_cell_limit(domain));
    if (!wanted_levels.empty())
      return std::make_shared<Mesh>(domain, wanted_levels, level_rule(domain, time));
    if (level.is_zero())
      return std::make_shared<Mesh>(domain);
    return std::make_shared<Mesh>(domain, level_rule(domain, time));
  } catch (const TooManyCells &error) {
    domain.parameters.refuse(
        "Mesh change/Level",
        concat("at t = ", time, " the mesh has too many cells. ", error.what()));
  }
}

double base_crossing_time(const Space &space) {
  const Mesh &mesh = space.mesh();
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < mesh.n_cells(); ++i) {
    const Cell &cell = mesh.cells()[i];
    least =
        std::min(least, std::ldexp(space.domain().geometry.shortest_edge(cell), mesh.level(cell)) /
                            space.media()[i].fastest);
  }
  return parallel::min(least);
}

} // namespace leapwave
