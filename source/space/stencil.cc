#include <leapwave/space/stencil.h>

#include <algorithm>
#include <cmath>

namespace leapwave {
namespace {

/// Moves the first weight onto the next few, as the polynomial through those gives its value.
template <typename Iterator>
void pass_on(Iterator first, int n_points) {
  double binomial = -1;
  for (int i = 1; i <= n_points; ++i) {
    binomial *= -(n_points + 1. - i) / i;
    first[i] += binomial * *first;
  }
  *first = 0;
}

} // namespace

const Rule &rule_of_a_step() {
  static const Rule rule = [] {
    Rule halves;
    for (int i = 0; i < 6; ++i) {
      halves.points.push_back(((i < 3 ? 0 : 1) + gauss(3).points[i % 3]) / 2);
      halves.weights.push_back(gauss(3).weights[i % 3] / 2);
    }
    return halves;
  }();
  return rule;
}

Weights composed(const Weights &first, const Weights &second) {
  Weights result(first.size() + second.size() - 1);
  for (std::size_t i = 0; i < first.size(); ++i)
    for (std::size_t j = 0; j < second.size(); ++j)
      result[i + j] += first[i] * second[j];
  return result;
}

Stencil TimeGrid::at(double time, const Weights &weights) const {
  constexpr double rounding = 1e-6;
  const int n_points = order == 2 ? 3 : 6, reach = static_cast<int>(weights.size()) / 2;
  // These count steps from `time`. Leapfrog, or a very short run, looks one step past the end.
  const double first = std::ceil((start - time) / step - rounding);
  double last = std::floor((end - time) / step + rounding);
  if (order == 2 || last - first + 1 < n_points)
    last = HUGE_VAL;

  Weights padded(weights.size() + 2UL * n_points);
  std::ranges::copy(weights, padded.begin() + n_points);
  for (int i = 0; i <= 2 * reach && i - reach < first; ++i)
    pass_on(padded.begin() + n_points + i, n_points);
  for (int i = 0; i <= 2 * reach && reach - i > last; ++i)
    pass_on(padded.rbegin() + n_points + i, n_points);

  Stencil stencil;
  for (int offset = -reach - n_points; const double weight : padded) {
    if (weight != 0)
      stencil.push_back(
          {std::clamp(time + offset * step, start, last < HUGE_VAL ? end : last), weight});
    ++offset;
  }
  return stencil;
}

} // namespace leapwave
