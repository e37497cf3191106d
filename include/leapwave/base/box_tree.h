#pragma once

#include <leapwave/base/box.h>

#include <functional>
#include <memory>
#include <vector>

namespace leapwave {

/// Finds boxes by place. Results are positions in the list that it was given.
class BoxTree {
public:
  explicit BoxTree(const std::vector<Box> &boxes);
  ~BoxTree();

  /// The positions come in rising order.
  std::vector<int> overlapping(const Box &box) const;
  bool any_overlapping(const Box &box, const std::function<bool(int)> &condition) const;
  std::vector<int> nearest(const Point &point, int count) const;

private:
  struct Tree;
  std::unique_ptr<Tree> tree;
};

} // namespace leapwave
