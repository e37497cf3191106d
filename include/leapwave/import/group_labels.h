#pragma once

#include <leapwave/import/cell_builder.h>

namespace leapwave {

/// Turns a file's groups into the mesh's materials and boundaries.
void label_from_groups(const ElementList &list, const ChosenElements &chosen,
                       const std::vector<CellOrigin> &origins, const std::vector<bool> &on_boundary,
                       CoarseMesh &mesh);

} // namespace leapwave
