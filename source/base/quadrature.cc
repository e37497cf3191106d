#include <leapwave/base/tensor_product.h>

#include <deal.II/base/quadrature_lib.h>

namespace leapwave {
namespace {

template <typename Quadrature>
std::vector<Rule> tabulate(int fewest_points) {
  std::vector<Rule> rules(max_points_1d + 1);
  for (int n = fewest_points; n <= max_points_1d; ++n) {
    const Quadrature quadrature(n);
    rules[n].weights = quadrature.get_weights();
    for (const auto &point : quadrature.get_points())
      rules[n].points.push_back(point[0]);
  }
  return rules;
}

} // namespace

const Rule &gauss(int n_points) {
  static const std::vector<Rule> rules = tabulate<dealii::QGauss<1>>(1);
  return rules.at(n_points);
}

const Rule &lobatto(int n_points) {
  static const std::vector<Rule> rules = tabulate<dealii::QGaussLobatto<1>>(2);
  return rules.at(n_points);
}

} // namespace leapwave
