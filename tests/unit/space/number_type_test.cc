#include "problem.h"

#include <leapwave/base/parallel.h>

#include <gtest/gtest.h>

namespace leapwave {

// The tests compile the operator's loops once more, for float.
namespace kernel::single {
BasicOperatorLoops<float> operator_loops(int dimension, int degree);
BasicOperatorLoops<float> solid_operator_loops(int dimension, int degree);
} // namespace kernel::single

namespace {

TEST(WaveOperatorParallel, TakesSinglePrecision) {
  const kernel::InstructionSet &usual = kernel::instruction_set();
  // The last set is the portable one, which has the same lanes.
  for (int i = 0; kernel::available_instruction_set(i) != nullptr; ++i)
    kernel::use_instruction_set(*kernel::available_instruction_set(i));
  for (const bool is_solid : {false, true})
    for (const int dimension : {2, 3}) {
      std::vector<std::string> settings{concat("Dimension=", dimension), "Geometry/Cells=4",
                                        "Discretization/Degree=3", "Mesh change/Level=x < 0.3",
                                        "Equation/Wave speed=2 + max(y, 0.5)"};
      if (is_solid)
        settings.insert(settings.end(), {"Equation/Physics=elastic", "Equation/Shear speed=1"});
      const Problem problem(settings);
      const Operator exact = problem.op();
      const WaveOperator<float> rounded(exact,
                                        (is_solid ? kernel::single::solid_operator_loops
                                                  : kernel::single::operator_loops)(dimension, 3));
      const Vector x = sample(exact.space(), rough);
      Vector wanted;
      exact.stiffness(x, wanted);
      const AlignedVector<float> source(x.begin(), x.end());
      AlignedVector<float> found(x.size(), 0.F);
      rounded.add_stiffness(source.data(), found.data());
      const auto largest = [&](const Vector &y) {
        return parallel::max(exact.space().whole().largest(y));
      };
      const double miss =
          largest(combined(1, Vector(found.begin(), found.end()), -1, wanted)) / largest(wanted);
      EXPECT_LT(miss, 1e-5) << dimension << "D, solid: " << is_solid;
      EXPECT_GT(miss, 1e-9);
    }
  kernel::use_instruction_set(usual);
}

} // namespace
} // namespace leapwave
