#include <leapwave/base/format.h>
#include <leapwave/base/memory.h>
#include <leapwave/base/parallel.h>
#include <leapwave/base/tensor_product.h>
#include <leapwave/mesh/domain.h>

namespace leapwave {
namespace {

CoarseMesh read_on_all_ranks(const Parameters &parameters) {
  CoarseMesh coarse;
  parallel::together([&] { coarse = make_coarse_mesh(parameters); });
  return coarse;
}

/// From the least that a run needs, on rectangular cells, so that nothing that fits is refused.
double find_cell_limit(const Parameters &parameters) {
  constexpr double bytes_per_cell = 100, bytes_per_dof = 60, bytes_per_poisson_dof = 120;
  // p4est numbers a rank's nodes, cell by cell, with 32-bit integers.
  constexpr double most_nodes_on_a_rank = 2e9;
  const int dimension = parameters.dimension, degree = parameters.degree;
  const bool solves = parameters.estimation.functional == FunctionalKind::reconstruction;
  const double bytes = bytes_per_cell + bytes_per_dof * power(degree, dimension) +
                       (solves ? bytes_per_poisson_dof * power(degree + 2, dimension) : 0);
  const double by_index = most_nodes_on_a_rank / power(degree + (solves ? 3 : 1), dimension);
  return std::floor(parallel::n_ranks() * std::min(memory_per_rank() / bytes, by_index));
}

std::unique_ptr<Forest> make_base_forest(const Domain &domain) {
  const Parameters::Geometry &given = domain.parameters.geometry;
  const double n_cells =
      std::ldexp(domain.coarse.n_cells(), domain.dimension() * domain.coarse.base_level);
  if (n_cells > domain.cell_limit)
    domain.parameters.refuse(
        given.global_refinements > 0
            ? "Geometry/Global refinements"
            : (given.shape == Shape::box ? "Geometry/Cells" : "Geometry/Shape"),
        concat("the mesh would have ", n_cells, " cells. ", describe_cell_limit(domain)));
  return domain.dimension() == 1 ? make_line_forest(domain.coarse)
                                 : make_p4est_forest(domain.coarse);
}

template <typename Item>
std::vector<Location> locate_inside(const Domain &domain, const std::vector<Item> &items,
                                    const std::string &section) {
  std::vector<Point> points;
  points.reserve(items.size());
  for (const Item &item : items)
    points.push_back(item.position);
  std::vector<Location> locations;
  for (const std::optional<Location> &location : locate(domain, points)) {
    const std::size_t i = locations.size();
    if (!location) {
      std::string name = concat("number ", i + 1);
      if constexpr (std::is_same_v<Item, Receiver>)
        name = concat('"', items[i].name, '"');
      const bool from_file = std::is_same_v<Item, Receiver> &&
                             !domain.parameters.settings.at("Receivers/File").value.empty();
      const Box &box = domain.geometry.bounding_box();
      domain.parameters.refuse(section + (from_file ? "/File" : "/Positions"),
                               concat(name, " at ", to_text(points[i], domain.dimension()),
                                      " lies outside the mesh, which reaches from ",
                                      to_text(box.lower, domain.dimension()), " to ",
                                      to_text(box.upper, domain.dimension()),
                                      ". Move it inside, or remove it."));
    }
    locations.push_back(*location);
  }
  return locations;
}

} // namespace

Domain::Domain(const Parameters &parameters) : Domain(parameters, read_on_all_ranks(parameters)) {}

Domain::Domain(const Parameters &parameters, CoarseMesh coarse_mesh)
    : parameters(parameters), coarse(std::move(coarse_mesh)), geometry(coarse),
      medium(coarse, parameters), cell_limit(find_cell_limit(parameters)),
      base(make_base_forest(*this)), sponge(*this),
      sources(locate_inside(*this, parameters.sources, "Sources")),
      receivers(locate_inside(*this, parameters.receivers, "Receivers")) {}

std::string describe_cell_limit(const Domain &domain) {
  const int degree = domain.parameters.degree;
  return concat("The memory holds at most ", domain.cell_limit, " cells of degree ", degree, " (",
                domain.cell_limit * power(degree, domain.dimension()),
                " DoFs). Use fewer cells, a lower degree or more machines.");
}

} // namespace leapwave
