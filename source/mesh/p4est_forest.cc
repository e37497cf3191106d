#include "p4est_api.h"

#include <leapwave/mesh/forest.h>

#include <algorithm>

namespace leapwave {
namespace {

template <typename T>
std::span<T> view(const sc_array_t &array) {
  return {reinterpret_cast<T *>(array.array), array.elem_count};
}

template <int dim>
class P4estForest : public Forest {
  using Api = P4est<dim>;
  using Trees = typename Api::Trees;
  using Quadrant = typename Api::Quadrant;
  using Connectivity = std::shared_ptr<typename Api::Connectivity>;

public:
  explicit P4estForest(const CoarseMesh &coarse)
      : connectivity(connect(coarse)), trees(Api::create(MPI_COMM_WORLD, connectivity.get(), 0,
                                                         coarse.base_level, 1, 0, nullptr, nullptr),
                                             Api::destroy) {}

  P4estForest(const P4estForest &other)
      : connectivity(other.connectivity), trees(Api::copy(other.trees.get(), 0), Api::destroy) {}

  std::unique_ptr<Forest> copy() const override { return std::make_unique<P4estForest>(*this); }

  std::vector<Cell> cells() const override {
    std::vector<Cell> result;
    result.reserve(trees->local_num_quadrants);
    for (int tree = trees->first_local_tree; tree <= trees->last_local_tree; ++tree)
      for (const Quadrant &quadrant : view<Quadrant>(tree_at(*trees, tree).quadrants))
        result.push_back(to_cell(tree, quadrant));
    return result;
  }

  void refine(const SplitRule &rule) override {
    ghost_layer.reset();
    const SplitRule *context = &rule;
    trees->user_pointer = &context;
    const auto ask = [](Trees *forest, p4est_topidx_t tree, Quadrant *quadrant) -> int {
      return (**static_cast<const SplitRule **>(forest->user_pointer))(to_cell(tree, *quadrant));
    };
    Api::refine(trees.get(), 1, ask, nullptr);
    trees->user_pointer = nullptr;
  }

  void balance() override {
    ghost_layer.reset();
    Api::balance(trees.get(), Api::all_neighbours, nullptr);
  }

  void partition(const std::vector<int> *weights) override {
    ghost_layer.reset();
    const int *next = weights != nullptr ? weights->data() : nullptr;
    trees->user_pointer = &next;
    const auto weigh = [](Trees *forest, p4est_topidx_t, Quadrant *) {
      return *(*static_cast<const int **>(forest->user_pointer))++;
    };
    // Siblings stay together, so that they can form a patch.
    Api::partition(trees.get(), 1, weights != nullptr ? +weigh : nullptr);
    trees->user_pointer = nullptr;
  }

  NodeNumbering number_nodes(int degree) const override {
    const std::unique_ptr<typename Api::Nodes, decltype(Api::destroy_nodes)> nodes(
        Api::create_nodes(trees.get(), ghosts(), degree), Api::destroy_nodes);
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
      if (sharer.rank != trees->mpirank) {
        const auto shared = view<p4est_locidx_t>(sharer.shared_nodes);
        std::vector<std::uint32_t> sorted(shared.begin(), shared.end());
        std::sort(sorted.begin(), sorted.end(),
                  [&](auto a, auto b) { return result.global(a) < result.global(b); });
        result.neighbours.push_back({sharer.rank, std::move(sorted)});
      }
    return result;
  }

  void for_each_face(const std::function<void(const Face &)> &visit) const override {
    const auto *context = &visit;
    Api::iterate(trees.get(), ghosts(), &context, [](typename Api::FaceInfo *info, void *data) {
      visit_parts(*info, **static_cast<decltype(context) *>(data));
    });
  }

private:
  static Connectivity connect(const CoarseMesh &coarse) {
    Connectivity result(
        Api::create_connectivity(static_cast<int>(coarse.vertices.size()), coarse.n_cells()),
        Api::destroy_connectivity);
    for (std::size_t vertex = 0; vertex < coarse.vertices.size(); ++vertex)
      std::copy_n(coarse.vertices[vertex].begin(), 3, result->vertices + 3 * vertex);
    std::copy(coarse.cell_vertices.begin(), coarse.cell_vertices.end(), result->tree_to_vertex);
    for (int face = 0; face < 2 * dim * coarse.n_cells(); ++face) {
      result->tree_to_tree[face] = face / (2 * dim);
      result->tree_to_face[face] = static_cast<std::int8_t>(face % (2 * dim));
    }
    Api::complete_connectivity(result.get());
    return result;
  }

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

  typename Api::Ghosts *ghosts() const {
    if (!ghost_layer)
      ghost_layer.reset(Api::create_ghosts(trees.get(), Api::all_neighbours));
    return ghost_layer.get();
  }

  Connectivity connectivity;
  std::unique_ptr<Trees, decltype(Api::destroy)> trees;
  mutable std::unique_ptr<typename Api::Ghosts, decltype(Api::destroy_ghosts)> ghost_layer{
      nullptr, Api::destroy_ghosts};
};

} // namespace

std::unique_ptr<Forest> make_p4est_forest(const CoarseMesh &coarse) {
  if (coarse.dimension == 2)
    return std::make_unique<P4estForest<2>>(coarse);
  return std::make_unique<P4estForest<3>>(coarse);
}

} // namespace leapwave
