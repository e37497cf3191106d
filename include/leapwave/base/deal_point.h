#pragma once

#include <leapwave/base/point.h>

#include <deal.II/base/point.h>

namespace leapwave {

template <int dim>
dealii::Point<dim> to_deal_point(const Point &point) {
  dealii::Point<dim> result;
  for (int d = 0; d < dim; ++d)
    result[d] = point[d];
  return result;
}

template <int dim>
Point from_deal_point(const dealii::Point<dim> &point) {
  Point result{};
  for (int d = 0; d < dim; ++d)
    result[d] = point[d];
  return result;
}

} // namespace leapwave
