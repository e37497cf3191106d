#pragma once

#include <array>
#include <cstdint>
#include <functional>

namespace leapwave {

/// A cell is a cube in a refinement tree, and names the same place in every mesh of a run.
struct Cell {
  static constexpr int bits = 30;
  static constexpr std::uint32_t tree_length = 1U << bits;

  std::int32_t tree = 0;
  /// Levels count from the tree's root, not from the user's base mesh.
  std::int32_t level = 0;
  std::array<std::uint32_t, 3> corner{};

  bool operator==(const Cell &) const = default;

  std::uint32_t length() const { return tree_length >> level; }

  /// Both refer to the tree's unit cube.
  double size() const { return static_cast<double>(length()) / tree_length; }
  double origin(int direction) const {
    return static_cast<double>(corner[direction]) / tree_length;
  }

  Cell ancestor(int ancestor_level) const {
    const std::uint32_t mask = ~((tree_length >> ancestor_level) - 1);
    return {tree, ancestor_level, {corner[0] & mask, corner[1] & mask, corner[2] & mask}};
  }

  Cell child(int number) const {
    Cell result{tree, level + 1, corner};
    for (int d = 0; d < 3; ++d)
      result.corner[d] += (number >> d & 1) * result.length();
    return result;
  }

  /// Returns the child numbers from the root to the cell, the first in the highest bits.
  std::uint64_t path(int dimension) const {
    std::uint64_t numbers = 0;
    for (int depth = 1; depth <= level; ++depth)
      for (int d = dimension - 1; d >= 0; --d)
        numbers = numbers << 1 | (corner[d] >> (bits - depth) & 1);
    return numbers;
  }
  static Cell from_path(int tree, int level, std::uint64_t path, int dimension) {
    Cell cell{tree};
    while (level-- > 0)
      cell = cell.child(static_cast<int>(path >> dimension * level & ((1U << dimension) - 1)));
    return cell;
  }

  bool contains(const Cell &other) const {
    return other.level >= level && other.ancestor(level) == *this;
  }

  bool overlaps(const Cell &other) const { return contains(other) || other.contains(*this); }

  /// Compares the lower corners along the space-filling curve.
  bool starts_before(const Cell &other) const {
    if (tree != other.tree)
      return tree < other.tree;
    int decisive = 0;
    for (int d = 1; d < 3; ++d) {
      const std::uint32_t best = corner[decisive] ^ other.corner[decisive];
      const std::uint32_t difference = corner[d] ^ other.corner[d];
      if (difference >= best || difference >= (difference ^ best))
        decisive = d;
    }
    return corner[decisive] < other.corner[decisive];
  }

  bool ends_before(const Cell &other) const { return starts_before(other) && !contains(other); }

  bool touches_tree_face(int face) const {
    return face % 2 == 0 ? corner[face / 2] == 0 : corner[face / 2] + length() == tree_length;
  }
};

using SplitRule = std::function<bool(const Cell &)>;

} // namespace leapwave
