#pragma once

#include <leapwave/import/element_type.h>

namespace leapwave {

/// By VTK's number for it. Only Lagrange cells need `n_nodes`. Null if it is not supported.
const ElementType *vtk_type(long code, long n_nodes);

/// Before VTK 9, a Lagrange hexahedron had two edges the other way round. Writers do not agree on
/// how a file shows that, so this goes by where the nodes lie.
void update_lagrange_hexahedron(const ElementType &type, const std::vector<Point> &points,
                                std::vector<int> &nodes);

constexpr long vtk_lagrange_hexahedron = 72;

} // namespace leapwave
