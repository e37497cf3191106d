#include <leapwave/adaptation/grading.h>
#include <leapwave/adaptation/prescribed.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/input/limits.h>

#include <random>

namespace leapwave {

namespace {

/// Follows a few random paths down the trees, so that a mesh far beyond the limit is refused before
/// any of it is built. Every rank takes the same paths.
bool is_clearly_too_large(const BaseMesh &base, const SplitRule &splits) {
  constexpr int n_paths = 256, n_witnesses = 8;
  const int dimension = base.dimension();
  std::mt19937 dice;
  std::vector<int> depths;
  for (int path = 0; path < n_paths; ++path) {
    Cell cell{static_cast<int>(dice() % base.coarse().n_cells())};
    while (cell.level < base.level() ||
           (cell.level < limits::deepest_level(dimension) && splits(cell)))
      cell = cell.child(static_cast<int>(dice() % (1U << dimension)));
    depths.push_back(cell.level);
  }
  std::ranges::sort(depths, std::greater());
  for (int count = n_witnesses; count <= n_paths; count *= 2)
    if (std::ldexp(1. * base.coarse().n_cells() * count / n_paths, dimension * depths[count - 1]) >
        4 * base.limit().n_cells)
      return true;
  return false;
}

SplitRule formula_rule(const BaseMesh &base, const Parameters &parameters, double time) {
  return [&base, &parameters, time](const Cell &cell) {
    if (parameters.mesh_change.level.is_zero())
      return false;
    const Point centre = base.geometry().centre(cell);
    const double wanted = parameters.mesh_change.level(centre, time);
    const int deepest = limits::deepest_level(base.dimension()) - base.level();
    const bool splits = wanted > cell.level - base.level();
    if (wanted > deepest && cell.level + 1 == limits::deepest_level(base.dimension()))
      parameters.refuse("Mesh change/Level",
                        concat("the level at ", to_text(centre, base.dimension()), " is ", wanted,
                               ", and this mesh allows at most ", deepest,
                               ". Limit it with min()."));
    return splits;
  };
}

} // namespace

SplitRule level_rule(const BaseMesh &base, const Medium &medium, const Parameters &parameters,
                     double time) {
  SplitRule by_formula = formula_rule(base, parameters, time);
  if (parameters.mesh_change.points_per_wavelength == 0)
    return by_formula;
  return [by_formula, by_wavelength = wavelength_rule(base, medium, parameters)](const Cell &cell) {
    return by_formula(cell) || by_wavelength(cell);
  };
}

MeshPlan prescribed_plan(const BaseMesh &base, const Medium &medium, const Parameters &parameters,
                         double time, const std::vector<CellData> &wanted_levels) {
  const SplitRule rule = level_rule(base, medium, parameters, time);
  const bool is_graded = parameters.mesh_change.points_per_wavelength > 0;
  try {
    if ((is_graded || !parameters.mesh_change.level.is_zero()) && is_clearly_too_large(base, rule))
      throw TooManyCells(base.limit().remedy);
    return MeshPlan(base, rule, wanted_levels);
  } catch (const TooManyCells &error) {
    parameters.refuse(is_graded ? "Mesh change/Points per wavelength" : "Mesh change/Level",
                      concat("at t = ", time, " the mesh has too many cells. ", error.what()));
  }
}

double base_crossing_time(const Space &space) {
  const Mesh &mesh = space.mesh();
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < mesh.n_cells(); ++i) {
    const Cell &cell = mesh.cells()[i];
    least = std::min(least, std::ldexp(space.geometry().shortest_edge(cell), mesh.level(cell)) /
                                space.media()[i].fastest);
  }
  return parallel::min(least);
}

} // namespace leapwave
