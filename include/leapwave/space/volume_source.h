#pragma once

#include <leapwave/space/interpolation.h>

namespace leapwave {

/// The nodal interpolant F of the source formula f. Collective.
class VolumeSource {
public:
  VolumeSource(const Space &space, Formula source);

  bool is_zero() const { return formula.is_zero(); }
  Vector at(double time) const;

  /// f = shape(x) · signal(t), which needs no formula at each DoF and step.
  struct Product {
    Formula shape, signal;
    Vector nodal_shape;
  };

  const Formula formula;
  const std::optional<Product> &product() const { return factors; }

private:
  std::optional<Product> factors;
  std::optional<NodePoints> points;
};

} // namespace leapwave
