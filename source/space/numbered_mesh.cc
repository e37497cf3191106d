#include <leapwave/space/numbered_mesh.h>

#include <limits>

namespace leapwave {

NumberedMesh::NumberedMesh(std::shared_ptr<const Mesh> given_mesh, const Medium &medium, int degree)
    : mesh(std::move(given_mesh)), medium(medium),
      nodes(mesh->triangulation().number_nodes(degree)), media(sample_media(*mesh, medium, degree)),
      exchange(nodes.neighbours) {}

template <typename T>
std::vector<T> NumberedMesh::spread(const std::vector<T> &of_cell) const {
  // Cells that share any DoF also share one at a corner.
  const int n = nodes.degree + 1;
  std::vector<int> corners(1U << mesh->dimension());
  for (std::size_t corner = 0; corner < corners.size(); ++corner)
    for (int d = 0; d < mesh->dimension(); ++d)
      corners[corner] += static_cast<int>(corner >> d & 1) * (n - 1) * power(n, d);

  std::vector<T> of_node(nodes.n_nodes, std::numeric_limits<T>::lowest());
  for (std::size_t cell = 0; cell < of_cell.size(); ++cell)
    for (const int corner : corners) {
      T &value = of_node[nodes.of_cell(cell)[corner]];
      value = std::max(value, of_cell[cell]);
    }
  exchange.maximum(of_node);
  std::vector<T> result = of_cell;
  for (std::size_t cell = 0; cell < result.size(); ++cell)
    for (const int corner : corners)
      result[cell] = std::max(result[cell], of_node[nodes.of_cell(cell)[corner]]);
  return result;
}

template std::vector<std::uint8_t> NumberedMesh::spread(const std::vector<std::uint8_t> &) const;
template std::vector<std::int16_t> NumberedMesh::spread(const std::vector<std::int16_t> &) const;

std::vector<std::uint8_t> cells_on_boundary(const Mesh &mesh, const Medium &medium,
                                            BoundaryKind kind) {
  std::vector<std::uint8_t> marks(mesh.n_cells());
  for (std::size_t cell = 0; cell < marks.size() && medium.has(kind); ++cell)
    for (int face = 0; face < 2 * mesh.dimension(); ++face)
      if (medium.boundary(mesh.cells()[cell], face) == kind)
        marks[cell] = 1;
  return marks;
}

} // namespace leapwave
