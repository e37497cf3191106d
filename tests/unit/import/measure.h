#pragma once

#include <leapwave/import/cell_map.h>

#include <algorithm>

/// Integrals over a coarse mesh, for tests to compare with geometry.
namespace leapwave {

inline bool is_named(const Labels &labels, int entity, const std::string &name) {
  return std::ranges::any_of(labels.names, [&](const auto &entry) {
    return entry.first == name && std::ranges::count(entry.second, labels.of_entity[entity]) > 0;
  });
}

inline CellMap map_of(const CoarseMesh &mesh) {
  return {mesh.dimension, lobatto(mesh.mapping_degree + 1).points};
}

/// The signed volume of a cell, or the area of its `face`.
inline double measure(const CoarseMesh &mesh, const CellMap &map, int cell, int face = -1) {
  const int n = mesh.mapping_degree + 1;
  const auto &[points, weights] = gauss(n);
  constexpr double step = 1e-4;
  const std::vector<Point> nodes = cell_nodes(mesh, cell);
  double sum = 0;
  for (int q = 0; q < power(n, mesh.dimension); ++q) {
    Point unit{};
    double weight = 1;
    for (int d = 0; d < mesh.dimension; ++d) {
      unit[d] = face >= 0 && d == face / 2 ? face % 2 : points[grid_position(q, n)[d]];
      weight *= weights[grid_position(q, n)[d]];
    }
    const std::array<Point, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    std::array<Point, 3> tangents = axes;
    for (int d = 0; d < mesh.dimension; ++d)
      tangents[d] = moved({}, 0.5 / step,
                          moved(map.position(nodes, moved(unit, step, axes[d])), -1,
                                map.position(nodes, moved(unit, -step, axes[d]))));
    sum += weight *
           (face < 0 ? dot(tangents[0], cross(tangents[1], tangents[2]))
                     : length(cross(tangents[(face / 2 + 1) % 3], tangents[(face / 2 + 2) % 3])));
  }
  return sum;
}

/// Of one material, or of all.
inline double volume(const CoarseMesh &mesh, const std::string &name = "") {
  const CellMap map = map_of(mesh);
  double sum = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (name.empty() || is_named(mesh.materials, cell, name))
      sum += measure(mesh, map, cell);
  return sum;
}

/// Of one boundary, or of all.
inline double area(const CoarseMesh &mesh, const std::string &name = "") {
  const CellMap map = map_of(mesh);
  const int n_faces = 2 * mesh.dimension;
  double sum = 0;
  for (int face = 0; face < n_faces * mesh.n_cells(); ++face)
    if (name.empty() ? mesh.boundaries.of_entity[face] >= 0 : is_named(mesh.boundaries, face, name))
      sum += measure(mesh, map, face / n_faces, face % n_faces);
  return sum;
}

} // namespace leapwave
