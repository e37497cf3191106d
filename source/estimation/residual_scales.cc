#include <leapwave/estimation/residual.h>

#include <algorithm>
#include <cmath>

namespace leapwave {

double residual_scale(const Space &space, Norm norm) {
  // The estimator over the reconstruction's figure, by dimension, norm and degree, as
  // scripts/calibrate prints it.
  static constexpr double ratios[3][2][6] = {
      {{6.89, 8.14, 17.7, 20.2, 32.1, 35.9}, {19.6, 50.5, 155, 311, 536, 836}},
      {{8.04, 8.9, 18.3, 22.8, 33.1, 40.2}, {40.3, 88.3, 257, 519, 895, 1410}},
      {{11.4, 12.2, 25.8, 34.3, 43.9, 56.7}, {78.3, 141, 474, 863, 1430, 2200}}};
  // Those of a solid in 2D and 3D, from its option --elastic.
  static constexpr double of_solids[2][2][6] = {
      {{7.66, 14.1, 23.5, 32.2, 46.4, 55.3}, {54.1, 196, 650, 1430, 2470, 3910}},
      {{9.67, 18.1, 29.7, 42.7, 58.6, 73.7}, {87.5, 296, 894, 1810, 3230, 5310}}};
  const int dimension = space.dimension(), degree = space.degree();
  const auto &table = space.medium().is_solid() ? of_solids[dimension - 2] : ratios[dimension - 1];
  constexpr int highest = 6;
  const int order = static_cast<int>(norm);
  // A companion may lie above the degrees that a reconstruction can calibrate. The ratios grow at
  // least like this power.
  const double beyond = std::pow(std::max(1., 1. * degree / highest), 1.2 * order);
  return 1 / (beyond * table[order - 1][std::min(degree, highest) - 1]);
}

} // namespace leapwave
