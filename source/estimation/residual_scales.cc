#include <leapwave/estimation/residual.h>

namespace leapwave {

double residual_scale(int dimension, int degree, Norm norm) {
  // The estimator over the reconstruction's figure, by dimension, norm and degree, as
  // scripts/calibrate prints it.
  static constexpr double ratios[3][2][6] = {
      {{6.8, 8.7, 18, 22, 30, 40}, {22, 56, 172, 276, 400, 600}},
      {{6.8, 8.7, 18, 22, 30, 40}, {22, 56, 172, 276, 400, 600}},
      {{6.8, 8.7, 18, 22, 30, 40}, {22, 56, 172, 276, 400, 600}}};
  return 1 / ratios[dimension - 1][static_cast<int>(norm) - 1][degree - 1];
}

} // namespace leapwave
