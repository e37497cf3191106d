#include <leapwave/adaptation/prescribed.h>
#include <leapwave/base/box_tree.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/problem/limits.h>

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

SplitRule formula_rule(const BaseMesh &base, const AdaptationSettings &settings, double time) {
  return [&base, &settings, time](const Cell &cell) {
    if (settings.mesh_change.level.is_zero())
      return false;
    const Point centre = base.geometry().centre(cell);
    const double wanted = settings.mesh_change.level(centre, time);
    const int deepest = limits::deepest_level(base.dimension()) - base.level();
    const bool splits = wanted > cell.level - base.level();
    if (wanted > deepest && cell.level + 1 == limits::deepest_level(base.dimension()))
      settings.keys.refuse("Mesh change/Level",
                           concat("the level at ", to_text(centre, base.dimension()), " is ",
                                  wanted, ", and this mesh allows at most ", deepest,
                                  ". Limit it with min()."));
    return splits;
  };
}

/// A point source's field is singular, so at a receiver close by it varies like a wave whose length
/// is this share of their distance.
constexpr double near_field_wavelength = 0.6;
/// A receiver on the source itself would ask for cells without end.
constexpr double least_share_of_wavelength = 1. / 64;

/// Finds the point sources with a receiver nearer than about a wavelength.
class NearFields {
public:
  explicit NearFields(const AdaptationSettings &settings) {
    // Beyond that, looking for the nearest receivers would take longer than it could save.
    constexpr double most_pairs = 1e8;
    if (settings.shot.source_width > 0 || settings.shot.receivers.empty() ||
        static_cast<double>(settings.shot.sources.size()) *
                static_cast<double>(settings.shot.receivers.size()) >
            most_pairs)
      return;
    for (const PointSource &source : settings.shot.sources) {
      double nearest = HUGE_VAL;
      for (const Receiver &receiver : settings.shot.receivers)
        nearest = std::min(nearest, distance(source.position, receiver.position));
      places.push_back({source.position, source.position});
      offsets.push_back(nearest);
    }
    search = std::make_shared<BoxTree>(places);
  }

  /// The result is finite only in and beside a source's cell.
  double wavelength(const Geometry &geometry, const Cell &cell) const {
    double least = HUGE_VAL;
    if (search)
      for (const int source :
           search->overlapping(geometry.bounding_box(cell).widened(mean_edge(geometry, cell) / 2)))
        least = std::min(least, near_field_wavelength * offsets[source]);
    return least;
  }

private:
  std::vector<Box> places;
  std::vector<double> offsets;
  std::shared_ptr<const BoxTree> search;
};

/// A jump in the mass alone costs little accuracy once it is averaged.
bool modulus_jumps(const Geometry &geometry, const Medium &medium, const Cell &cell) {
  if (!medium.may_jump_in(cell) || medium.grid_lines(cell) != nullptr)
    return false;
  // A resolved smooth medium's relative second difference stays below this.
  constexpr double least_jump = 0.02, inset = 1e-6;
  const int n_points = power(3, geometry.dimension());
  std::array<Point, 27> points;
  std::array<double, 27> moduli{};
  geometry.map(cell, std::array{inset, 0.5, 1 - inset}, points.data());
  for (int i = 0; i < n_points; ++i) {
    const Material material = medium.at(cell, points[i]);
    // A jump in any wave's modulus shows in their geometric mean.
    moduli[i] = 1;
    for (const Wave wave : medium.waves())
      moduli[i] *=
          std::pow(material.modulus(wave), 1. / static_cast<double>(medium.waves().size()));
  }
  for (int stride = 1; stride < n_points; stride *= 3)
    for (int i = 0; i < n_points; ++i)
      if (i / stride % 3 == 1 && std::abs(moduli[i - stride] - 2 * moduli[i] + moduli[i + stride]) >
                                     least_jump * moduli[i])
        return true;
  return false;
}

} // namespace

SplitRule level_rule(const BaseMesh &base, const Medium &medium, const AdaptationSettings &settings,
                     double time) {
  SplitRule by_formula = formula_rule(base, settings, time);
  if (settings.mesh_change.points_per_wavelength == 0)
    return by_formula;
  return [by_formula, by_wavelength = wavelength_rule(base, medium, settings)](const Cell &cell) {
    return by_formula(cell) || by_wavelength(cell);
  };
}

MeshPlan prescribed_plan(const BaseMesh &base, const Medium &medium,
                         const AdaptationSettings &settings, double time,
                         const std::vector<CellData> &wanted_levels) {
  const SplitRule rule = level_rule(base, medium, settings, time);
  const bool is_graded = settings.mesh_change.points_per_wavelength > 0;
  try {
    if ((is_graded || !settings.mesh_change.level.is_zero()) && is_clearly_too_large(base, rule))
      throw TooManyCells(base.limit().remedy);
    return MeshPlan(base, rule, wanted_levels);
  } catch (const TooManyCells &error) {
    settings.keys.refuse(is_graded ? "Mesh change/Points per wavelength" : "Mesh change/Level",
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

double highest_source_frequency(const AdaptationSettings &settings) {
  double frequency = 0;
  for (const PointSource &source : settings.shot.sources)
    frequency = std::max(frequency, source.highest_frequency);
  return frequency;
}

double mean_edge(const Geometry &geometry, const Cell &cell) {
  return geometry.diameter(cell) / std::sqrt(geometry.dimension());
}

double deciding_speed(int dimension, const std::function<double(const Point &)> &speed_at) {
  constexpr std::array places{0.125, 0.375, 0.625, 0.875};
  std::array<double, 8> slowness{};
  for (int i = 0; i < power(4, dimension); ++i)
    slowness[(i >> 1 & 1) | (i >> 2 & 2) | (i >> 3 & 4)] +=
        1 / speed_at({places[i & 3], places[i >> 2 & 3], places[i >> 4]});
  return (1 << dimension) / std::ranges::max(slowness);
}

SplitRule wavelength_rule(const BaseMesh &base, const Medium &medium,
                          const AdaptationSettings &settings) {
  const int deepest = std::min(base.level() + settings.mesh_change.maximum_level,
                               limits::deepest_level(base.dimension()));
  return [&geometry = base.geometry(), &medium, deepest, near = NearFields(settings),
          frequency = highest_source_frequency(settings),
          finer_at_jumps = std::ldexp(1., settings.mesh_change.levels_at_jumps),
          cells_per_wavelength =
              settings.mesh_change.points_per_wavelength / settings.degree](const Cell &cell) {
    if (cell.level >= deepest)
      return false;
    const auto speed_at = [&](const Point &unit) {
      return medium.at(cell, geometry.map(cell, unit)).least_speed();
    };
    const double far = (medium.varies_in(cell) ? deciding_speed(geometry.dimension(), speed_at)
                                               : speed_at({0.5, 0.5, 0.5})) /
                       frequency;
    const double wavelength =
        std::clamp(near.wavelength(geometry, cell), least_share_of_wavelength * far, far);
    const double wanted = cells_per_wavelength * mean_edge(geometry, cell);
    return wanted > wavelength ||
           (finer_at_jumps * wanted > far && modulus_jumps(geometry, medium, cell));
  };
}

} // namespace leapwave
