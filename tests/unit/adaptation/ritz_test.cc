#include "problem.h"

#include <gtest/gtest.h>
#include <leapwave/adaptation/initial_data.h>
#include <leapwave/base/parallel.h>

namespace leapwave {
namespace {

/// The projection of a harmonic function is discretely harmonic, however singular it is.
TEST(RitzParallel, KeepsASingularFunctionHarmonic) {
  for (const std::string dimension : {"2", "3"}) {
    const Problem problem({"Dimension=" + dimension, "Geometry/Cells=3",
                           "Discretization/Initial data=ritz", "Mesh change/Level=x + y < 0.4",
                           "Equation/Initial displacement=(x^2+y^2)^(1/3)*sin(2/3*atan2(y, x))"});
    const Operator op = problem.op();
    const Formula &formula = problem.parameters.shot.initial_displacement;
    const auto size_of_laplacian = [&](const Vector &x) { return NodalRule(op).norm(op.apply(x)); };
    EXPECT_LT(
        size_of_laplacian(initial_function(op, formula, 0, problem.parameters.initial_data, {})),
        (dimension == "2" ? 1e-4 : 1e-2) * size_of_laplacian(interpolate(op.space(), formula, 0)))
        << dimension;
  }
}

} // namespace
} // namespace leapwave
