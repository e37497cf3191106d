#pragma once

#include <leapwave/kernel/layout.h>

namespace leapwave::kernel {

/// The loops of the operator, for one dimension and degree, and for a scalar or a solid.
struct OperatorLoops {
  /// target += K source over the batches [first, last). `finisher` may be null.
  void (*add_stiffness)(const Batches &, std::size_t first, std::size_t last, const double *source,
                        double *target, Finisher *finisher);
  /// Sets the hanging slots from their masters.
  void (*distribute)(const Shape &, const HangingPart *, std::size_t n, const Index *masters,
                     double *values);
  /// The transpose of distribute; leaves zero in the hanging slots.
  void (*condense)(const Shape &, const HangingPart *, std::size_t n, const Index *masters,
                   double *values);
  /// The largest eigenvalue of M⁻¹K for one cell a lane, given its full metric and its mass.
  void (*largest_eigenvalue)(const Shape &, const double *metric, const double *mass,
                             double *eigenvalue);
};

/// target += what the memory adds to K source, over the batches [first, last).
using MemoryLoop = void (*)(const MemoryBatches &, const Relaxation &, std::size_t first,
                            std::size_t last, const double *source, double *target);

/// target += M Γ source for a solid, over the batches [first, last).
using ViscousLoop = void (*)(const ViscousBatches &, std::size_t first, std::size_t last,
                             const double *source, double *target);

/// The loops of norms and of the estimator, for one dimension and degree.
struct IntegralLoops {
  /// In the L² or the energy inner product. `y` and `xx_of_cell` may be null.
  Products (*products)(const GaussBatches &, bool energy, const double *x, const double *y,
                       double *xx_of_cell);
  void (*residuals)(const GaussBatches &, ResidualLoop &);
  /// Adds weight · (the squared jump, integrated over the unit face) to both cells' terms.
  void (*jumps)(const Shape &, const FacePair *, std::size_t n, const double *weights,
                const double *fluxes, double *face_terms);
};

/// Loops over the first n entries of vectors. An output may be one of the inputs.
struct VectorLoops {
  /// out = a x + b y
  void (*combine)(std::size_t n, double a, const double *x, double b, const double *y, double *out);
  /// out = a scale x, entry by entry
  void (*multiply)(std::size_t n, double a, const double *scale, const double *x, double *out);
  /// out = y + a scale x
  void (*accumulate)(std::size_t n, double a, const double *scale, const double *x, const double *y,
                     double *out);
  /// out += a scale x, and x = 0. `scale` may be null.
  void (*drain)(std::size_t n, double a, const double *scale, double *x, double *out);
  /// Σ scale x y. `scale` may be null.
  double (*dot)(std::size_t n, const double *scale, const double *x, const double *y);
  /// max |x|
  double (*largest)(std::size_t n, const double *x);
  /// v += step g, u += step v, and g = 0.
  void (*leap)(std::size_t n, double step, double *g, double *v, double *u);
  /// step = keep step − gain scale residual, and x −= step.
  void (*relax)(std::size_t n, double keep, double gain, const double *scale,
                const double *residual, double *step, double *x);
  /// Adds the change, less what attenuation takes from load + change − force, to `load` and to
  /// `also`, on the slots from `first` on. Change and force are left zero. The last three may be
  /// null.
  void (*attenuate)(std::size_t first, std::size_t n, const Relaxation &, const NodeLosses &,
                    double *load, double *change, double *force, double *also);
};

struct InstructionSet {
  const char *name;
  int lanes;
  OperatorLoops (*operator_loops)(int dimension, int degree, int n_components);
  IntegralLoops (*integral_loops)(int dimension, int degree, int n_components);
  MemoryLoop (*memory_loop)(int dimension, int degree, int n_components);
  ViscousLoop (*viscous_loop)(int dimension, int degree);
  VectorLoops vector_loops;
};

/// The sets that this processor runs, the widest first; null past the last.
const InstructionSet *available_instruction_set(int number);

/// The widest, unless LEAPWAVE_INSTRUCTION_SET or use_instruction_set() names another.
const InstructionSet &instruction_set();
/// Affects only what is built afterwards.
void use_instruction_set(const InstructionSet &set);

} // namespace leapwave::kernel
