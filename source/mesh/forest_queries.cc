#include "forest_queries.h"

#include "p4est_api.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <leapwave/base/communicator.h>

namespace leapwave {
namespace {

template <typename T>
std::span<T> view(const sc_array_t &array) {
  return {reinterpret_cast<T *>(array.array), array.elem_count};
}

template <int dim>
struct Forest {
  using Api = P4est<dim>;
  using Trees = typename Api::Trees;
  using Quadrant = typename Api::Quadrant;

  explicit Forest(const Distributed<dim> &triangulation)
      : trees(*triangulation.get_p4est()),
        ghosts(Api::create_ghosts(&trees, Api::all_neighbours), Api::destroy_ghosts) {}

  static const typename Api::Tree &tree_at(const Trees &forest, int number) {
    return view<typename Api::Tree>(*forest.trees)[number];
  }

  static Cell to_cell(int tree, const Quadrant &quadrant) {
    const auto scaled = [](p4est_qcoord_t x) {
      return std::uint32_t(x) << (Cell::bits - Api::bits);
    };
    return {
        tree, quadrant.level, {scaled(quadrant.x), scaled(quadrant.y), scaled(Api::z(quadrant))}};
  }

  static Face::Side to_side(const typename Api::FaceInfo &info, const typename Api::FaceSide &side,
                            int part) {
    const Quadrant *quadrant = side.is_hanging ? side.is.hanging.quad[part] : side.is.full.quad;
    const int number = side.is_hanging ? side.is.hanging.quadid[part] : side.is.full.quadid;
    if (side.is_hanging ? side.is.hanging.is_ghost[part] : side.is.full.is_ghost) {
      const p4est_locidx_t *starts = info.ghost_layer->proc_offsets;
      const auto rank = std::upper_bound(starts, starts + info.p4est->mpisize, number) - starts - 1;
      return {to_cell(side.treeid, *quadrant), side.face, static_cast<int>(rank), -1};
    }
    return {to_cell(side.treeid, *quadrant), side.face, info.p4est->mpirank,
            tree_at(*info.p4est, side.treeid).quadrants_offset + number};
  }

  static void visit_parts(const typename Api::FaceInfo &info,
                          const std::function<void(const Face &)> &visit) {
    const auto sides = view<typename Api::FaceSide>(info.sides);
    Face face;
    if (sides.size() == 1) {
      face.on_boundary = true;
      face.sides[0] = to_side(info, sides[0], 0);
      visit(face);
      return;
    }
    const auto &fine = sides[sides[1].is_hanging ? 1 : 0],
               &other = sides[sides[1].is_hanging ? 0 : 1];
    const auto across = [&](int corner) {
      return Api::corner_across_face(corner, fine.face, other.face, info.orientation);
    };
    face.orientation = across(0) | ((across(0) ^ across(1)) == 2 ? 4 : 0);
    face.sides[1] = to_side(info, other, 0);
    for (int part = 0; part < (fine.is_hanging ? 1 << (dim - 1) : 1); ++part) {
      face.sides[0] = to_side(info, fine, part);
      face.halves = fine.is_hanging ? across(part) : -1;
      if (face.sides[0].index >= 0 || face.sides[1].index >= 0)
        visit(face);
    }
  }

  /// p4est's queries take no constant forest, so this is a shallow copy.
  Trees trees;
  std::unique_ptr<typename Api::Ghosts, decltype(Api::destroy_ghosts)> ghosts;
};

template <int dim>
std::vector<Cell> cells_of(const typename P4est<dim>::Trees &trees) {
  std::vector<Cell> cells;
  cells.reserve(trees.local_num_quadrants);
  for (int tree = trees.first_local_tree; tree <= trees.last_local_tree; ++tree)
    for (const auto &quadrant :
         view<typename P4est<dim>::Quadrant>(Forest<dim>::tree_at(trees, tree).quadrants))
      cells.push_back(Forest<dim>::to_cell(tree, quadrant));
  return cells;
}

} // namespace

template <int dim>
NodeNumbering number_nodes(const Distributed<dim> &triangulation, int degree) {
  using Api = P4est<dim>;
  Forest<dim> forest(triangulation);
  const std::unique_ptr<typename Api::Nodes, decltype(Api::destroy_nodes)> nodes(
      Api::create_nodes(&forest.trees, forest.ghosts.get(), degree), Api::destroy_nodes);
  const std::size_t n_cells = nodes->num_local_elements;
  NodeNumbering result;
  result.degree = degree;
  result.nodes_per_cell = nodes->vnodes;
  result.n_nodes = nodes->num_local_nodes;
  result.n_owned = nodes->owned_count;
  result.first_global = nodes->global_offset;
  result.globals_of_others.assign(nodes->nonlocal_nodes,
                                  nodes->nonlocal_nodes + (result.n_nodes - result.n_owned));
  result.cell_nodes.assign(nodes->element_nodes, nodes->element_nodes + n_cells * nodes->vnodes);
  result.hanging.assign(nodes->face_code, nodes->face_code + n_cells);
  for (const auto &sharer : view<typename Api::Sharer>(*nodes->sharers))
    if (sharer.rank != forest.trees.mpirank) {
      const auto shared = view<p4est_locidx_t>(sharer.shared_nodes);
      std::vector<std::uint32_t> sorted(shared.begin(), shared.end());
      std::sort(sorted.begin(), sorted.end(),
                [&](auto a, auto b) { return result.global(a) < result.global(b); });
      result.neighbours.push_back({sharer.rank, std::move(sorted)});
    }
  return result;
}

template <int dim>
void for_each_face(const Distributed<dim> &triangulation, const FaceVisitor &visit) {
  Forest<dim> forest(triangulation);
  const auto *context = &visit;
  P4est<dim>::iterate(&forest.trees, forest.ghosts.get(), &context,
                      [](typename P4est<dim>::FaceInfo *info, void *data) {
                        Forest<dim>::visit_parts(*info, **static_cast<const FaceVisitor **>(data));
                      });
}

template <int dim>
std::vector<Cell> plan_cells(const Distributed<dim> &triangulation, int base_level,
                             const AnyTriangulation::RuleMaker &make_rule,
                             const std::function<void()> &check) {
  using Api = P4est<dim>;
  using Trees = typename Api::Trees;
  const std::unique_ptr<Trees, decltype(Api::destroy)> sketch(
      Api::create(parallel::communicator(), triangulation.get_p4est()->connectivity, 0, base_level,
                  1, 0, nullptr, nullptr),
      Api::destroy);
  const auto n_base_cells = sketch->global_num_quadrants;
  SplitRule rule = make_rule(cells_of<dim>(*sketch));
  sketch->user_pointer = &rule;
  const auto ask = [](Trees *trees, p4est_topidx_t tree, typename Api::Quadrant *quadrant) -> int {
    return (*static_cast<SplitRule *>(trees->user_pointer))(Forest<dim>::to_cell(tree, *quadrant));
  };
  Api::refine(sketch.get(), 1, ask, nullptr);
  check();
  if (sketch->global_num_quadrants > n_base_cells)
    Api::balance(sketch.get(), Api::all_neighbours, nullptr);
  return cells_of<dim>(*sketch);
}

void mend_twisted_edges(Distributed<3> &coarse) {
  for (const auto &cell : coarse.cell_iterators())
    for (const unsigned line : cell->line_indices())
      if (cell->line(line)->vertex_index(0) !=
          cell->vertex_index(dealii::GeometryInfo<3>::line_to_cell_vertices(line, 0)))
        return p8est_connectivity_complete(coarse.get_p4est()->connectivity);
}

template NodeNumbering number_nodes(const Distributed<2> &, int);
template NodeNumbering number_nodes(const Distributed<3> &, int);
template void for_each_face(const Distributed<2> &, const FaceVisitor &);
template void for_each_face(const Distributed<3> &, const FaceVisitor &);
template std::vector<Cell> plan_cells(const Distributed<2> &, int,
                                      const AnyTriangulation::RuleMaker &,
                                      const std::function<void()> &);
template std::vector<Cell> plan_cells(const Distributed<3> &, int,
                                      const AnyTriangulation::RuleMaker &,
                                      const std::function<void()> &);

} // namespace leapwave
