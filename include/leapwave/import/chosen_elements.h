#pragma once

#include <leapwave/import/sides.h>

namespace leapwave {

/// The elements of a list that become cells.
struct ChosenElements {
  /// Takes those of the `dimension`, once each: Gmsh 2.2 lists an element for each of its groups.
  ChosenElements(const ElementList &list, int dimension);

  std::vector<int> places;
  /// For each element of the list, the first that is the same; −1 for one of another dimension.
  std::vector<int> original_of;
  TwinSides twins;
};

} // namespace leapwave
