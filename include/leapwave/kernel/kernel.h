#pragma once

#include <leapwave/kernel/layout.h>

namespace leapwave::kernel {

/// The operator has these loops for each dimension, degree and material law.
template <typename Number>
struct BasicOperatorLoops {
  using Shape = BasicShape<Number>;

  /// Adds K source to the target over the batches [first, last). `finisher` may be null.
  void (*add_stiffness)(const BasicBatches<Number> &, std::size_t first, std::size_t last,
                        const Number *source, Number *target, Finisher *finisher);
  /// Sets the hanging slots from their masters.
  void (*distribute)(const Shape &, const HangingPart *, std::size_t n, const Index *masters,
                     Number *values);
  /// Applies the transpose of distribute, and leaves zero in the hanging slots.
  void (*condense)(const Shape &, const HangingPart *, std::size_t n, const Index *masters,
                   Number *values);
  /// Finds the largest eigenvalue of M⁻¹K for one cell a lane, from its full metric and mass.
  void (*largest_eigenvalue)(const Shape &, const Number *metric, const Number *mass,
                             Number *eigenvalue);
};
using OperatorLoops = BasicOperatorLoops<double>;

/// Adds the memory variables' part of K source to the target, over the batches [first, last).
using MemoryLoop = void (*)(const MemoryBatches &, const Relaxation &, std::size_t first,
                            std::size_t last, const double *source, double *target);

/// Adds a solid's M Γ source to the target, over the batches [first, last).
using ViscousLoop = void (*)(const ViscousBatches &, std::size_t first, std::size_t last,
                             const double *source, double *target);

/// Norms and the estimator have these loops for each dimension and degree.
struct IntegralLoops {
  /// Takes L² or energy inner products. `y` and `xx_of_cell` may be null.
  Products (*products)(const GaussBatches &, bool energy, const double *x, const double *y,
                       double *xx_of_cell);
  void (*residuals)(const GaussBatches &, ResidualLoop &);
  /// Adds weight · (the squared jump, integrated over the unit face) to both cells' terms.
  void (*jumps)(const Shape &, const FacePair *, std::size_t n, const double *weights,
                const double *fluxes, double *face_terms);
};

/// These loops run over the first n entries. An output may be one of the inputs.
struct VectorLoops {
  /// Sets out = a x + b y.
  void (*combine)(std::size_t n, double a, const double *x, double b, const double *y, double *out);
  /// Sets out = a scale x, entry by entry.
  void (*multiply)(std::size_t n, double a, const double *scale, const double *x, double *out);
  /// Sets out = y + a scale x.
  void (*accumulate)(std::size_t n, double a, const double *scale, const double *x, const double *y,
                     double *out);
  /// Adds a scale x to out, and zeroes x. `scale` may be null.
  void (*drain)(std::size_t n, double a, const double *scale, double *x, double *out);
  /// Returns Σ scale x y. `scale` may be null.
  double (*dot)(std::size_t n, const double *scale, const double *x, const double *y);
  /// Returns max |x|.
  double (*largest)(std::size_t n, const double *x);
  /// Sets v += step g, u += step v, and g = 0.
  void (*leap)(std::size_t n, double step, double *g, double *v, double *u);
  /// Sets step = keep step − gain scale residual, and x −= step.
  void (*relax)(std::size_t n, double keep, double gain, const double *scale,
                const double *residual, double *step, double *x);
  /// Adds the change, less what attenuation takes from load + change − force, to `load` and to
  /// `also`, on the slots from `first` on. Change and force are left zero. The last three may be
  /// null.
  void (*attenuate)(std::size_t first, std::size_t n, const Relaxation &, const NodeLosses &,
                    double *load, double *change, double *force, double *also);
};

/// These give the loops of one material law for a dimension and a degree.
struct LawLoops {
  OperatorLoops (*operator_loops)(int dimension, int degree);
  IntegralLoops (*integral_loops)(int dimension, int degree);
  MemoryLoop (*memory_loop)(int dimension, int degree);
};

struct InstructionSet {
  const char *name;
  int lanes;
  LawLoops scalar, elastic;
  ViscousLoop (*viscous_loop)(int dimension, int degree);
  VectorLoops vector_loops;
};

/// Lists the sets that this processor runs, the widest first, and then null.
const InstructionSet *available_instruction_set(int number);

/// Returns the widest, unless LEAPWAVE_INSTRUCTION_SET or use_instruction_set() names another.
const InstructionSet &instruction_set();
/// Affects only what is built afterwards.
void use_instruction_set(const InstructionSet &set);

} // namespace leapwave::kernel
