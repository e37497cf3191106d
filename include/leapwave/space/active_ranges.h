#pragma once

#include <leapwave/space/vector.h>

#include <algorithm>

namespace leapwave {

struct Range {
  Index begin = 0, end = 0;
};

/// The ranges rise and are disjoint.
struct Ranges : std::vector<Range> {
  /// Joins it to the last one if the gap is no longer than given. It must not start before that.
  void append(Range next, Index longest_gap = 0) {
    if (!empty() && next.begin <= back().end + longest_gap)
      back().end = std::max(back().end, next.end);
    else if (next.begin < next.end)
      push_back(next);
  }

  /// Calls work(first, count) for each piece that lies within a range.
  template <typename Work>
  void within(Range limits, const Work &work) const {
    auto next = std::ranges::upper_bound(*this, limits.begin, {}, &Range::end);
    for (; next != end() && next->begin < limits.end && limits.begin < limits.end; ++next) {
      const Index first = std::max(next->begin, limits.begin);
      work(first, std::min(next->end, limits.end) - first);
    }
  }
};

/// Work covers these batches, their hanging parts and at least the slots that they touch. Vectors
/// are zero on all other slots.
struct ActiveRanges {
  Ranges batches, hanging_parts, slots;

  /// Calls work(first, count) for the runs of slots that a vector of this size has.
  template <typename Work>
  void for_slots(std::size_t size, const Work &work) const {
    slots.within({0, static_cast<Index>(size)}, work);
  }

  /// Returns a vector that is unset within the ranges and zero outside.
  Vector blank(std::size_t size) const;
  void clear_outside(Vector &x) const;

  Vector combined(double a, const Vector &x, double b, const Vector &y) const;
  void mix(double a, const Vector &x, double b, Vector &y) const;
  void scale(double a, Vector &x) const { mix(0, x, a, x); }
  /// Local. Returns max |x|.
  double largest(const Vector &x) const;
};

} // namespace leapwave
