#include <leapwave/mesh/tree_origin.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/tensor_product.h>

#include <bit>

namespace leapwave {

CubeRotation CubeRotation::between(const int *old_vertices, const int *new_vertices,
                                   int dimension) {
  const auto old_corner = [&](int corner) {
    return static_cast<unsigned>(
        std::find(old_vertices, old_vertices + (1 << dimension), new_vertices[corner]) -
        old_vertices);
  };
  CubeRotation turn;
  turn.origin = old_corner(0);
  for (int d = 0; d < dimension; ++d) {
    const unsigned step = old_corner(1 << d) ^ turn.origin;
    LEAPWAVE_ASSERT(std::has_single_bit(step), "a turn takes edges to edges");
    turn.axes[d] = std::countr_zero(step);
  }
  return turn;
}

CubeRotation CubeRotation::inverse() const {
  CubeRotation back;
  for (int d = 0; d < 3; ++d) {
    back.axes[axes[d]] = d;
    back.origin |= reverses(d) << d;
  }
  return back;
}

int CubeRotation::point(int number, int n, int dimension) const {
  int old = 0;
  for (int d = 0; d < dimension; ++d, number /= n)
    old += (reverses(d) != 0 ? n - 1 - number % n : number % n) * power(n, axes[d]);
  return old;
}

Cell CubeRotation::cell(const Cell &given) const {
  Cell old = given;
  for (int d = 0; d < 3; ++d)
    old.corner[axes[d]] =
        reverses(d) != 0 ? Cell::tree_length - given.length() - given.corner[d] : given.corner[d];
  return old;
}

CoarseMesh rearranged(const CoarseMesh &imported, const std::vector<TreeOrigin> &origins) {
  const int dimension = imported.dimension;
  const auto fill = [&](auto &list, const auto &given, const auto &old_place) {
    const std::size_t per_cell = given.size() / origins.size();
    for (std::size_t tree = 0; tree < origins.size(); ++tree)
      for (std::size_t i = 0; i < per_cell; ++i)
        list[tree * per_cell + i] = given[origins[tree].number * per_cell +
                                          old_place(origins[tree].turn, static_cast<int>(i))];
  };
  CoarseMesh mesh = imported;
  fill(mesh.cell_vertices, imported.cell_vertices,
       [&](const CubeRotation &turn, int i) { return turn.point(i, 2, dimension); });
  fill(mesh.mapping_nodes, imported.mapping_nodes, [&](const CubeRotation &turn, int i) {
    return turn.point(i, mesh.mapping_degree + 1, dimension);
  });
  fill(mesh.boundaries.of_entity, imported.boundaries.of_entity,
       [](const CubeRotation &turn, int i) { return turn.face(i); });
  fill(mesh.materials.of_entity, imported.materials.of_entity,
       [](const CubeRotation &, int) { return 0; });
  return mesh;
}

} // namespace leapwave
