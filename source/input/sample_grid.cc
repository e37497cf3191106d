#include "sample_grid.h"

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/input/gridded_model.h>

namespace leapwave {
namespace {

[[noreturn]] void refuse_outside(const SampleGrid &grid, const Point &point, int d) {
  const std::string hint = grid.hint ? grid.hint({point, point}) : "";
  throw InputError(concat(grid.origin, ": the mesh's point ", to_text(point, grid.dimension),
                          " lies outside the model, whose ", "xyz"[d], " runs from ",
                          coordinate_text(grid.axes[d].front()), " to ",
                          coordinate_text(grid.axes[d].back()), ". ", hint, hint.empty() ? "" : " ",
                          "Extend the model over the whole mesh, in the mesh's units, or set Model "
                          "grid/Outside = extend."));
}

} // namespace

std::size_t line_below(const std::vector<double> &axis, double coordinate) {
  const double share = (coordinate - axis.front()) / (axis.back() - axis.front());
  const auto guess = static_cast<std::size_t>(std::clamp(share, 0.0, 1.0) * (axis.size() - 1));
  if (guess + 1 < axis.size() && axis[guess] <= coordinate && coordinate < axis[guess + 1])
    return guess;
  return std::upper_bound(axis.begin() + 1, axis.end(), coordinate) - axis.begin() - 1;
}

double SampleGrid::interpolate(const Point &point) const {
  Point weights{};
  std::ptrdiff_t first = 0;
  for (int d = 0; d < dimension; ++d) {
    const std::vector<double> &axis = axes[d];
    const double slack = extends ? HUGE_VAL : grid_overhang * (axis.back() - axis.front());
    if (!(point[d] >= axis.front() - slack && point[d] <= axis.back() + slack))
      refuse_outside(*this, point, d);
    const std::size_t i = std::min(line_below(axis, point[d]), axis.size() - 2);
    weights[d] = std::clamp((point[d] - axis[i]) / (axis[i + 1] - axis[i]), 0.0, 1.0);
    first += static_cast<std::ptrdiff_t>(i) * samples.strides[d];
  }
  // In this form a uniform region gives its value exactly.
  const auto between = [&](double a, double b, int d) { return a + weights[d] * (b - a); };
  const auto along_x = [&](std::ptrdiff_t at) {
    return between(samples.at(at), samples.at(at + samples.strides[0]), 0);
  };
  const auto along_y = [&](std::ptrdiff_t at) {
    return between(along_x(at), along_x(at + samples.strides[1]), 1);
  };
  return scale * (dimension < 3 ? along_y(first)
                                : between(along_y(first), along_y(first + samples.strides[2]), 2));
}

std::pair<double, double> SampleGrid::checked_range() const {
  // The loops follow the order in memory.
  std::array order{0, 1, 2};
  std::ranges::sort(order, std::greater(), [&](int d) {
    return d < dimension ? std::abs(samples.strides[d]) : PTRDIFF_MAX;
  });
  const auto [slow, middle, fast] = order;
  double least = HUGE_VAL, greatest = 0;
  std::array<std::ptrdiff_t, 3> at{};
  for (at[slow] = 0; at[slow] < samples.counts[slow]; ++at[slow])
    for (at[middle] = 0; at[middle] < samples.counts[middle]; ++at[middle]) {
      const std::ptrdiff_t row =
          at[slow] * samples.strides[slow] + at[middle] * samples.strides[middle];
      for (std::ptrdiff_t i = 0; i < samples.counts[fast]; ++i) {
        const double value = samples.at(row + i * samples.strides[fast]);
        if (!(value > 0 && value < HUGE_VAL)) {
          at[fast] = i;
          Point place{};
          for (int d = 0; d < dimension; ++d)
            place[d] = axes[d][at[d]];
          throw InputError(concat(origin, ": the sample at ", to_text(place, dimension), " is ",
                                  value, ". ",
                                  must_be_solid && value == 0
                                      ? no_fluids
                                      : "All must be positive and finite. Fill the gaps, and check "
                                        "that the file holds the right quantity."));
        }
        least = std::min(least, value);
        greatest = std::max(greatest, value);
      }
    }
  return {scale * least, scale * greatest};
}

} // namespace leapwave
