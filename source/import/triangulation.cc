#include <leapwave/import/triangulation.h>

#include "deal_cells.h"

#include <leapwave/base/assertion.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/import/assembly.h>
#include <leapwave/problem/limits.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

namespace leapwave {
namespace {

using Descendant = CoarseMesh::Descendant;

/// The cells of the coarsest level that determines the finer ones become the trees, as the kernel
/// is fastest on deep trees. A rank may know only a part of the triangulation, so each reports the
/// active cells that it owns.
template <int dim>
class Importer {
public:
  using Iterator = typename dealii::Triangulation<dim>::cell_iterator;

  Importer(const dealii::Triangulation<dim> &given, int mapping_degree)
      : given(given), degree(parallel::any(has_manifolds(given)) ? mapping_degree : 1),
        mapping(degree), map(dim, lobatto(degree + 1).points) {
    const bool is_serial = given.locally_owned_subdomain() == dealii::numbers::invalid_subdomain_id;
    int least = limits::levels;
    for (const auto &cell : given.active_cell_iterators())
      if (is_serial ? parallel::is_root() : cell->is_locally_owned()) {
        own.push_back(cell);
        least = std::min(least, cell->level());
      }
    base_level = static_cast<int>(parallel::min(least));
  }

  CoarseMesh import() const {
    // Vertices that follow a manifold lie only near its polynomial.
    constexpr double exact = 1e-9, near = 0.02;
    int level = 0;
    while (level < base_level && first_misfit(level, exact))
      ++level;
    if (const std::optional<Point> place = first_misfit(level, near))
      throw InputError(concat("The triangulation's cell at ", to_text(*place, dim),
                              " has other ids or another shape than its ancestor on level ", level,
                              " gives it. Set ids and move vertices before refining locally, or "
                              "refine globally first."));
    CoarseMesh mesh = trees_on(level);
    mesh.base_level = base_level - level;
    for (const Iterator &cell : own)
      if (cell->level() > base_level)
        mesh.finer_cells.push_back(
            {number_of(ancestor(cell, level)), cell->level() - level, path_from(cell, level)});
    mesh.finer_cells = parallel::gather(mesh.finer_cells);
    return mesh;
  }

private:
  static Iterator ancestor(Iterator cell, int level) {
    while (cell->level() > level)
      cell = cell->parent();
    return cell;
  }
  static std::uint64_t path_from(const Iterator &cell, int level) {
    return cell->level() == level ? 0
                                  : path_from(cell->parent(), level) << dim |
                                        cell->parent()->child_iterator_to_index(cell);
  }
  /// The number counts all cells of that level, as if refinement were global.
  static int number_of(const Iterator &cell) {
    return static_cast<int>(std::uint64_t(ancestor(cell, 0)->index()) << dim * cell->level() |
                            path_from(cell, 0));
  }

  /// Returns the centre of an active cell whose ids or vertices do not follow from its ancestor.
  /// `tolerance` is a share of the ancestor's diameter.
  std::optional<Point> first_misfit(int level, double tolerance) const {
    std::vector<Point> found, nodes;
    Iterator known;
    for (const Iterator &cell : own) {
      if (const Iterator root = ancestor(cell, level); nodes.empty() || root != known)
        nodes = mapping.nodes(known = root);
      if (!fits(cell, known, nodes, tolerance)) {
        found.push_back(from_deal_point(cell->center()));
        break;
      }
    }
    found = parallel::gather(found);
    return found.empty() ? std::nullopt : std::optional(found[0]);
  }

  bool fits(const Iterator &cell, const Iterator &root, const std::vector<Point> &nodes,
            double tolerance) const {
    const int depth = cell->level() - root->level();
    const std::uint64_t path = path_from(cell, root->level());
    bool agrees = cell->material_id() == root->material_id();
    for (const unsigned face : cell->face_indices())
      agrees &= !cell->at_boundary(face) ||
                cell->face(face)->boundary_id() == root->face(face)->boundary_id();
    for (const unsigned corner : cell->vertex_indices()) {
      Point unit{};
      for (int d = 0; d < dim; ++d) {
        unit[d] = corner >> d & 1;
        for (int up = 0; up < depth; ++up)
          unit[d] = (unit[d] + static_cast<double>(path >> (dim * up + d) & 1)) / 2;
      }
      agrees &= distance(map.position(nodes, unit), from_deal_point(cell->vertex(corner))) <=
                tolerance * root->diameter();
    }
    return agrees;
  }

  struct Tree {
    int number;
    unsigned material;
    std::array<unsigned, 2 * dim> boundaries;
  };

  CoarseMesh trees_on(int level) const {
    // The owner of a tree's first descendant reports the tree.
    std::vector<Tree> trees;
    std::vector<Point> nodes;
    for (const Iterator &cell : own)
      if (path_from(cell, level) == 0) {
        const Iterator root = ancestor(cell, level);
        Tree &tree = trees.emplace_back(Tree{number_of(root), root->material_id(), {}});
        for (const unsigned face : root->face_indices())
          tree.boundaries[face] = root->at_boundary(face) ? root->face(face)->boundary_id() : 0;
        std::ranges::copy(mapping.nodes(root), std::back_inserter(nodes));
      }
    trees = parallel::gather(trees);
    nodes = parallel::gather(nodes);
    std::vector<std::size_t> place_of(trees.size());
    for (std::size_t i = 0; i < trees.size(); ++i)
      place_of[trees[i].number] = i;

    // A whole copy of that level tells which vertices the trees share.
    dealii::Triangulation<dim> whole;
    copy_coarse_cells(whole);
    whole.refine_global(level);
    CoarseMesh mesh;
    const int n = degree + 1, n_nodes = power(n, dim);
    for (const auto &cell : whole.active_cell_iterators()) {
      const std::size_t place = place_of[number_of(cell)];
      LEAPWAVE_ASSERT(number_of(cell) == cell->index(), "children follow in their parents' order");
      const Point *own_nodes = &nodes[place * n_nodes];
      cell->set_material_id(trees[place].material);
      for (const unsigned face : cell->face_indices())
        if (cell->at_boundary(face))
          cell->face(face)->set_boundary_id(trees[place].boundaries[face]);
      for (const unsigned corner : cell->vertex_indices())
        cell->vertex(corner) = to_deal_point<dim>(
            own_nodes[degree * ((corner & 1) + n * (corner >> 1 & 1) + n * n * (corner >> 2))]);
      if (degree > 1)
        mesh.mapping_nodes.insert(mesh.mapping_nodes.end(), own_nodes, own_nodes + n_nodes);
    }
    add_cells(mesh, whole);
    mesh.mapping_degree = degree;
    if (const std::optional<Point> centre = finish_mapping(mesh))
      throw InputError(concat("The triangulation's cell at ", to_text(*centre, dim),
                              " is flat, tangled or inside out."));

    return mesh;
  }

  void copy_coarse_cells(dealii::Triangulation<dim> &copy) const {
    std::vector<dealii::Point<dim>> vertices;
    std::map<unsigned, unsigned> numbers;
    std::vector<dealii::CellData<dim>> cells;
    for (const Iterator &cell : given.cell_iterators_on_level(0))
      for (auto &corners = cells.emplace_back().vertices;
           const unsigned corner : cell->vertex_indices()) {
        const auto [entry, is_new] =
            numbers.try_emplace(cell->vertex_index(corner), vertices.size());
        if (is_new)
          vertices.push_back(cell->vertex(corner));
        corners[corner] = entry->second;
      }
    copy.create_triangulation(vertices, cells, {});
  }

  const dealii::Triangulation<dim> &given;
  int degree, base_level = 0;
  NodeMapping<dim> mapping;
  CellMap map;
  std::vector<Iterator> own;
};

template <int dim>
void check_kind(const dealii::Triangulation<dim> &triangulation, int mapping_degree) {
  const auto require = [](bool holds, const std::string &remedy) {
    if (parallel::any(!holds))
      throw InputError("leapwave cannot use this triangulation: " + remedy);
  };
  require(triangulation.n_levels() > 0, "it has no cells.");
  require(triangulation.all_reference_cells_are_hyper_cube(),
          "it has simplices. Give it quadrilaterals or hexahedra.");
  require(triangulation.get_periodic_face_map().empty(), "periodic faces are not supported.");
  const double n_coarse = triangulation.n_cells(0);
  require(parallel::min(n_coarse) == parallel::max(n_coarse) &&
              n_coarse == triangulation.n_global_coarse_cells(),
          "each rank must have all of its coarse cells.");
  bool is_isotropic = true;
  for (const auto &cell : triangulation.cell_iterators())
    is_isotropic &= cell->is_active() || cell->n_children() == 1U << dim;
  require(is_isotropic, "it is refined anisotropically. Split cells in all directions.");
  require(static_cast<int>(triangulation.n_levels()) <= limits::deepest_level(dim) + 1,
          concat("it has more than ", limits::deepest_level(dim), " levels of refinement."));
  require(
      mapping_degree >= 1 && mapping_degree < max_points_1d,
      concat("the mapping degree is ", mapping_degree, ". Choose 1 to ", max_points_1d - 1, "."));
}

} // namespace

template <int dim>
CoarseMesh import_triangulation(const dealii::Triangulation<dim> &triangulation,
                                int mapping_degree) {
  check_kind(triangulation, mapping_degree);
  CoarseMesh mesh = Importer<dim>(triangulation, mapping_degree).import();
  const std::vector<int> old_numbers = sort_cells(mesh);
  std::vector<int> new_numbers(old_numbers.size());
  for (std::size_t cell = 0; cell < old_numbers.size(); ++cell)
    new_numbers[old_numbers[cell]] = static_cast<int>(cell);
  for (Descendant &cell : mesh.finer_cells)
    cell.root = new_numbers[cell.root];
  // The order must not depend on the ranks.
  std::ranges::sort(mesh.finer_cells, {}, [](const Descendant &cell) {
    return std::tuple(cell.root, cell.depth, cell.path);
  });
  refuse_pinched_cells(mesh, "The triangulation");
  return mesh;
}

template CoarseMesh import_triangulation(const dealii::Triangulation<1> &, int);
template CoarseMesh import_triangulation(const dealii::Triangulation<2> &, int);
template CoarseMesh import_triangulation(const dealii::Triangulation<3> &, int);

} // namespace leapwave
