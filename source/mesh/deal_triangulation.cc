#include <leapwave/mesh/deal_triangulation.h>

#include "cellwise_solution_transfer.h"
#include "forest_queries.h"
#include "line_queries.h"

#include <leapwave/base/assertion.h>
#include <leapwave/base/communicator.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/parallel.h>
#include <leapwave/mesh/mesh.h>

#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria_description.h>

#include <charconv>
#include <list>

namespace leapwave {
namespace {

template <int dim>
std::vector<dealii::CellData<dim>> cell_list(const std::vector<int> &vertices) {
  std::vector<dealii::CellData<dim>> cells(vertices.size() >> dim);
  for (std::size_t i = 0; i < vertices.size(); ++i)
    cells[i >> dim].vertices[i % (1 << dim)] = vertices[i];
  return cells;
}

/// A label's id is its first name that is a number, or else 0.
std::vector<unsigned> ids_of(const Labels &labels) {
  std::vector<unsigned> ids(std::ranges::max(labels.of_entity) + 1);
  for (auto entry = labels.names.rbegin(); entry != labels.names.rend(); ++entry) {
    const char *end = entry->first.data() + entry->first.size();
    int id = -1;
    if (std::from_chars(entry->first.data(), end, id).ptr == end && id >= 0)
      for (const std::size_t label : entry->second)
        if (label < ids.size())
          ids[label] = id;
  }
  return ids;
}

/// If each edge runs up its own axis, as in a box, neighbours agree on orientation. That is far
/// quicker to check than deal.II's general test.
bool runs_along_the_axes(const CoarseMesh &mesh) {
  for (std::size_t i = 0; i < mesh.cell_vertices.size(); ++i)
    for (int d = 0; d < mesh.dimension; ++d)
      if ((i >> d & 1) == 0) {
        const Point edge = moved(mesh.vertices[mesh.cell_vertices[i | 1 << d]], -1,
                                 mesh.vertices[mesh.cell_vertices[i]]);
        if (edge[d] <= 0 || edge[(d + 1) % 3] != 0 || edge[(d + 2) % 3] != 0)
          return false;
      }
  return true;
}

template <int dim>
CoarseTriangulation triangulate_in(const CoarseMesh &imported) {
  std::vector<int> vertices = imported.cell_vertices;
  if (dim > 1 && !runs_along_the_axes(imported)) {
    std::vector<dealii::CellData<dim>> cells = cell_list<dim>(vertices);
    dealii::GridTools::consistently_order_cells(cells);
    for (std::size_t i = 0; i < vertices.size(); ++i)
      vertices[i] = static_cast<int>(cells[i >> dim].vertices[i % (1 << dim)]);
  }
  const auto triangulation = std::make_shared<DealTriangulation<dim>>(imported, vertices);
  std::vector<TreeOrigin> origins(imported.n_cells());
  for (int tree = 0; tree < imported.n_cells(); ++tree) {
    const int number = triangulation->root_of(tree);
    const std::size_t first = std::size_t(number) << dim;
    origins[tree] = {number,
                     CubeRotation::between(&imported.cell_vertices[first], &vertices[first], dim)};
  }
  return {triangulation, std::move(origins)};
}

template <int dim>
typename DealTriangulation<dim>::Triangulation empty_triangulation() {
  using Triangulation = typename DealTriangulation<dim>::Triangulation;
  // In 2D and 3D p4est keeps that limit, and deal.II's own pass would only repeat its work.
  if constexpr (dim == 1)
    return Triangulation(parallel::communicator(),
                         Triangulation::limit_level_difference_at_vertices, false,
                         Triangulation::partition_custom_signal);
  else
    return Triangulation(parallel::communicator(), Triangulation::none,
                         dim == 3 ? Triangulation::communicate_vertices_to_p4est
                                  : Triangulation::default_setting);
}

} // namespace

template <int dim>
DealTriangulation<dim>::DealTriangulation() : triangulation(empty_triangulation<dim>()) {
  if constexpr (dim == 1) {
    triangulation.signals.create.connect([this] { spread_line(triangulation, line_weights); });
    triangulation.signals.post_refinement.connect([this] {
      line_weights.clear();
      spread_line(triangulation, line_weights);
    });
  }
}

template <int dim>
DealTriangulation<dim>::DealTriangulation(const CoarseMesh &imported,
                                          const std::vector<int> &rotated_vertices)
    : DealTriangulation() {
  std::vector<dealii::Point<dim>> points(imported.vertices.size());
  std::ranges::transform(imported.vertices, points.begin(), to_deal_point<dim>);
  triangulation.create_triangulation(points, cell_list<dim>(rotated_vertices), {});
  if constexpr (dim == 3)
    mend_twisted_edges(triangulation);
  set_ids(imported);
}

template <int dim>
DealTriangulation<dim>::DealTriangulation(const DealTriangulation &other) : DealTriangulation() {
  line_weights = other.line_weights;
  triangulation.copy_triangulation(other.triangulation);
}

template <int dim>
void DealTriangulation<dim>::set_ids(const CoarseMesh &imported) {
  const std::vector<unsigned> materials = ids_of(imported.materials),
                              boundaries = ids_of(imported.boundaries);
  for (const auto &cell : triangulation.cell_iterators_on_level(0)) {
    const std::size_t number = cell->index();
    cell->set_material_id(materials[imported.materials.of_entity[number]]);
    if (!cell->at_boundary())
      continue;
    std::array<int, 1 << dim> vertices;
    for (const unsigned corner : cell->vertex_indices())
      vertices[corner] = static_cast<int>(cell->vertex_index(corner));
    const CubeRotation turn =
        CubeRotation::between(&imported.cell_vertices[number << dim], vertices.data(), dim);
    for (int face = 0; face < 2 * dim; ++face) {
      const int label = imported.boundaries.of_entity[2 * dim * number + turn.face(face)];
      LEAPWAVE_ASSERT(cell->at_boundary(face) == (label >= 0), "deal.II finds the same boundary");
      if (label >= 0)
        cell->face(face)->set_boundary_id(boundaries[label]);
    }
  }
}

template <int dim>
int DealTriangulation<dim>::root_of(int tree) const {
  if constexpr (dim == 1)
    return tree;
  else
    return static_cast<int>(triangulation.get_p4est_tree_to_coarse_cell_permutation()[tree]);
}

template <int dim>
Cell DealTriangulation<dim>::place_of(const Iterator &cell) const {
  if (cell->level() > 0)
    return place_of(cell->parent())
        .child(static_cast<int>(cell->parent()->child_iterator_to_index(cell)));
  if constexpr (dim == 1)
    return {cell->index()};
  else
    return {
        static_cast<int>(triangulation.get_coarse_cell_to_p4est_tree_permutation()[cell->index()])};
}

template <int dim>
auto DealTriangulation<dim>::own_cells() const -> std::vector<Iterator> {
  std::vector<Iterator> result;
  for_each_cell([&](const Iterator &cell, const Cell &) {
    if (cell->is_locally_owned())
      result.push_back(cell);
  });
  return result;
}

template <int dim>
std::vector<Cell> DealTriangulation<dim>::cells() const {
  std::vector<Cell> result;
  result.reserve(triangulation.n_locally_owned_active_cells());
  for_each_cell([&](const Iterator &cell, const Cell &place) {
    if (cell->is_locally_owned())
      result.push_back(place);
  });
  return result;
}

template <int dim>
NodeNumbering DealTriangulation<dim>::number_nodes(int degree) const {
  return leapwave::number_nodes(triangulation, degree);
}

template <int dim>
void DealTriangulation<dim>::for_each_face(const FaceVisitor &visit) const {
  leapwave::for_each_face(triangulation, visit);
}

template <int dim>
std::vector<Cell> DealTriangulation<dim>::plan(int base_level, const RuleMaker &make_rule,
                                               const std::function<void()> &check) const {
  return plan_cells(triangulation, base_level, make_rule, check);
}

template <int dim>
bool DealTriangulation<dim>::flag_towards(const MeshPlan &plan) {
  const std::vector<Cell> wanted =
      dim == 1 ? parallel::gather(plan.cells()) : fetch({0, plan.cells(), {}}, cells()).cells;
  auto next = wanted.begin();
  bool differs = false;
  for_each_cell([&](const Iterator &cell, const Cell &place) {
    if (dim > 1 && !cell->is_locally_owned())
      return;
    while (!next->overlaps(place))
      ++next;
    if (next->level > place.level)
      cell->set_refine_flag();
    else if (next->level < place.level)
      cell->set_coarsen_flag();
    differs = differs || next->level != place.level;
  });
  return parallel::any(differs);
}

/// deal.II puts new vertices between the old ones, and a curved tree has them elsewhere.
template <int dim>
void DealTriangulation<dim>::move_vertices(const Geometry &geometry) {
  for_each_cell([&](const Iterator &cell, const Cell &place) {
    std::array<Point, 8> corners;
    geometry.map(place, std::array{0., 1.}, corners.data());
    for (const unsigned corner : cell->vertex_indices())
      cell->vertex(corner) = to_deal_point<dim>(corners[corner]);
  });
}

template <int dim>
std::unique_ptr<AnyTriangulation>
DealTriangulation<dim>::adapted(const MeshPlan &plan,
                                std::vector<CellwiseFunctions> &transferred) const {
  auto copy = std::make_unique<DealTriangulation>(*this);
  std::list<CellwiseSolutionTransfer<dim>> transfers;
  for (CellwiseFunctions &part : transferred)
    transfers.emplace_back(*copy, std::move(part));
  // A pass moves a cell by one level, or waits for a neighbour on another rank to move.
  constexpr int most_passes = 4 * Cell::bits;
  for (int pass = 0; copy->flag_towards(plan); ++pass) {
    if (pass == most_passes)
      throw RunError("deal.II's refinement does not arrive at the planned mesh.");
    if (dim == 1)
      copy->triangulation.prepare_coarsening_and_refinement();
    for (CellwiseSolutionTransfer<dim> &transfer : transfers)
      transfer.prepare();
    copy->triangulation.execute_coarsening_and_refinement();
    for (CellwiseSolutionTransfer<dim> &transfer : transfers)
      transfer.interpolate();
  }
  std::ranges::transform(transfers, transferred.begin(), &CellwiseSolutionTransfer<dim>::extract);
  if (plan.geometry().is_curved())
    copy->move_vertices(plan.geometry());
  return copy;
}

template <int dim>
std::unique_ptr<AnyTriangulation>
DealTriangulation<dim>::repartitioned(const std::vector<int> &weights,
                                      const Geometry &geometry) const {
  std::unique_ptr<DealTriangulation> copy(new DealTriangulation);
  if constexpr (dim == 1) {
    copy->line_weights = parallel::gather(weights);
    copy->triangulation.copy_triangulation(triangulation);
  } else {
    copy->triangulation.copy_triangulation(triangulation);
    std::vector<unsigned> by_index(copy->triangulation.n_active_cells());
    for (auto weight = weights.begin(); const Iterator &cell : copy->own_cells())
      by_index[cell->active_cell_index()] = *weight++;
    const boost::signals2::scoped_connection connection =
        copy->triangulation.signals.weight.connect(
            [&](const Iterator &cell, auto) { return by_index[cell->active_cell_index()]; });
    copy->triangulation.repartition();
  }
  if (geometry.is_curved())
    copy->move_vertices(geometry);
  return copy;
}

template class DealTriangulation<1>;
template class DealTriangulation<2>;
template class DealTriangulation<3>;

CoarseTriangulation triangulate(const CoarseMesh &imported) {
  if (imported.dimension == 1)
    return triangulate_in<1>(imported);
  return imported.dimension == 2 ? triangulate_in<2>(imported) : triangulate_in<3>(imported);
}

} // namespace leapwave
