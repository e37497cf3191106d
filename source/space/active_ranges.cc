#include <leapwave/space/active_ranges.h>

namespace leapwave {

Vector ActiveRanges::blank(std::size_t size) const {
  Vector x = unset_vector(size);
  clear_outside(x);
  return x;
}

void ActiveRanges::clear_outside(Vector &x) const {
  auto next = x.begin();
  for_slots(x.size(), [&](Index first, Index count) {
    std::fill(next, x.begin() + first, 0.);
    next = x.begin() + first + count;
  });
  std::fill(next, x.end(), 0.);
}

Vector ActiveRanges::combined(double a, const Vector &x, double b, const Vector &y) const {
  Vector sum = blank(x.size());
  for_slots(x.size(), [&](Index first, Index count) {
    vector_loops().combine(count, a, &x[first], b, &y[first], &sum[first]);
  });
  return sum;
}

void ActiveRanges::mix(double a, const Vector &x, double b, Vector &y) const {
  for_slots(x.size(), [&](Index first, Index count) {
    vector_loops().combine(count, a, &x[first], b, &y[first], &y[first]);
  });
}

double ActiveRanges::largest(const Vector &x) const {
  double most = 0;
  for_slots(x.size(), [&](Index first, Index count) {
    most = std::max(most, vector_loops().largest(count, &x[first]));
  });
  return most;
}

} // namespace leapwave
