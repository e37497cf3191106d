#pragma once

#include <leapwave/import/element_list.h>
#include <leapwave/mesh/coarse_mesh.h>

namespace leapwave {

/// Checks a file's elements, splits and orients them, and turns its groups into labels.
CoarseMesh assemble_mesh(const ElementList &list, int dimension);

} // namespace leapwave
