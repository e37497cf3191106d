
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/import/faces.h>

#include <boost/pending/disjoint_sets.hpp>

namespace leapwave {
namespace {

/// A vertex counts as an edge with two equal ends.
using Ends = std::pair<int, int>;

std::vector<Ends> unit_vertices(int dimension) {
  std::vector<Ends> vertices(std::size_t{1} << dimension);
  for (int v = 0; v < 1 << dimension; ++v)
    vertices[v] = {v, v};
  return vertices;
}

std::vector<Ends> unit_edges(int dimension) {
  std::vector<Ends> edges;
  for (int v = 0; v < 1 << dimension; ++v)
    for (int d = 0; d < dimension; ++d)
      if ((v >> d & 1) == 0)
        edges.emplace_back(v, v | 1 << d);
  return edges;
}

/// Joins each cell's copies of the unit cube's `parts` across its faces. One that still has two
/// copies then is a pinch.
std::optional<Ends> find_pinch(const CoarseMesh &mesh, const std::vector<int> &neighbours,
                               const std::vector<Ends> &parts) {
  const int n_parts = static_cast<int>(parts.size()), n_faces = 2 * mesh.dimension;
  const auto ends_of = [&](int cell, int part) -> Ends {
    const int *vertices = &mesh.cell_vertices[static_cast<std::size_t>(cell) << mesh.dimension];
    return std::minmax(vertices[parts[part].first], vertices[parts[part].second]);
  };
  const int n_copies = mesh.n_cells() * n_parts;
  std::vector<unsigned char> ranks(n_copies);
  std::vector<int> parents(n_copies);
  boost::disjoint_sets joined(ranks.data(), parents.data());
  for (int copy = 0; copy < n_copies; ++copy)
    joined.make_set(copy);

  for (int entity = 0; entity < std::ssize(neighbours); ++entity) {
    const int cell = entity / n_faces, face = entity % n_faces, other = neighbours[entity];
    const auto is_on_face = [&](int v) { return (v >> face / 2 & 1) == face % 2; };
    for (int part = 0; other > cell && part < n_parts; ++part)
      if (is_on_face(parts[part].first) && is_on_face(parts[part].second))
        for (int match = 0; match < n_parts; ++match)
          if (ends_of(cell, part) == ends_of(other, match))
            joined.union_set(cell * n_parts + part, other * n_parts + match);
  }

  std::vector<Ends> left;
  for (int copy = 0; copy < n_copies; ++copy)
    if (parents[copy] == copy)
      left.push_back(ends_of(copy / n_parts, copy % n_parts));
  std::ranges::sort(left);
  const auto twice = std::ranges::adjacent_find(left);
  return twice == left.end() ? std::nullopt : std::optional(*twice);
}

} // namespace

void refuse_pinched_cells(const CoarseMesh &mesh, const std::string &origin) {
  const auto place = [&](int vertex) { return to_text(mesh.vertices[vertex], mesh.dimension); };
  const auto refuse = [&](const std::string &where) {
    std::string message = concat(
        origin, ": cells touch only ", where, ", and share no face there. Join them by a face or ",
        "part them. If they seem to be joined, merge the nodes that coincide and remove hanging ",
        "nodes.");
    // The warnings often show the cause.
    for (const std::string &warning : mesh.warnings)
      message += " Also, " + warning;
    throw InputError(message);
  };
  const std::vector<int> neighbours = find_neighbours(mesh, [](int, int) {});
  if (mesh.dimension == 3)
    if (const auto edge = find_pinch(mesh, neighbours, unit_edges(3)))
      refuse(concat("along the edge from ", place(edge->first), " to ", place(edge->second)));
  if (const auto vertex = find_pinch(mesh, neighbours, unit_vertices(mesh.dimension)))
    refuse("at the vertex " + place(vertex->first));
}

} // namespace leapwave
