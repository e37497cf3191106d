#pragma once

#include <leapwave/import/element_type.h>

#include <string>

namespace leapwave {

struct AbaqusType {
  /// Null if it is not supported.
  const ElementType *shape = nullptr;
  /// So many more nodes may follow those of the shape, such as the one that orients a beam.
  int n_spare_nodes = 0;
};

/// From a name such as CPS4R or C3D10.
AbaqusType abaqus_type(const std::string &name);

/// The corners of each side of an element, in the order S1, S2, …
const std::vector<std::vector<int>> &abaqus_sides(const ElementType &type);

} // namespace leapwave
