#pragma once

#include <bit>
#include <leapwave/space/space.h>

namespace leapwave {

/// This is all of A = M⁻¹K that a time step needs, in the number type of the step.
template <typename Number>
class WaveOperator {
public:
  /// This rounds another operator's coefficients. The loops must have as many lanes as its space.
  WaveOperator(const WaveOperator<double> &exact, kernel::BasicOperatorLoops<Number> loops)
      : WaveOperator(exact.functions, loops) {
    coefficients.assign(exact.coefficients.begin(), exact.coefficients.end());
    inverse_masses.assign(exact.inverse_masses.begin(), exact.inverse_masses.end());
  }

  const Space &space() const { return *functions; }
  const std::shared_ptr<const Space> &shared_space() const { return functions; }

  /// M⁻¹ is zero on Dirichlet nodes, hanging slots and padding.
  const AlignedVector<Number> &inverse_mass() const { return inverse_masses; }

  /// This collective call adds K source to the target, as Space::sweep() describes. The source must
  /// satisfy the constraints from `tier` up.
  void add_stiffness(const Number *source, Number *target, int tier = 0,
                     const Space::Finish &finish = {}, const ActiveRanges *active = nullptr) const {
    const SlotLayout &layout = space().layout();
    const kernel::BasicBatches<Number> batches{&shape, layout.batches.data(), layout.rim.data(),
                                               coefficients.data()};
    const auto loop = [&](std::size_t first, std::size_t last, kernel::Finisher *finisher) {
      loops.add_stiffness(batches, first, last, source, target, finisher);
    };
    space().sweep(std::cref(loop), target, tier, finish, inverse_masses.data(),
                  space().or_whole(active), loops, shape);
  }

protected:
  WaveOperator(std::shared_ptr<const Space> space, kernel::BasicOperatorLoops<Number> loops)
      : functions(std::move(space)), loops(loops) {
    // The tables are arrays of numbers and nothing else.
    constexpr std::size_t size = sizeof(kernel::Shape) / sizeof(double);
    std::array<Number, size> rounded;
    std::ranges::copy(std::bit_cast<std::array<double, size>>(shape_tables(functions->degree())),
                      rounded.begin());
    shape = std::bit_cast<kernel::BasicShape<Number>>(rounded);
  }

  std::shared_ptr<const Space> functions;
  kernel::BasicOperatorLoops<Number> loops;
  kernel::BasicShape<Number> shape;
  AlignedVector<Number> coefficients, inverse_masses;

  template <typename>
  friend class WaveOperator;
};

} // namespace leapwave
