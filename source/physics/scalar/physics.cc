#include "parts.h"

#include <leapwave/physics/catalogue.h>

namespace leapwave {
namespace {

/// The equation is u_tt = div(w c² ∇u)/w + f, with w = ρ for shear waves and 1/(ρc²) for pressure.
class ScalarPhysics final : public Physics {
public:
  explicit ScalarPhysics(bool is_acoustic) : is_acoustic(is_acoustic) {}

  int n_components(int) const override { return 1; }
  std::span<const Wave> waves() const override {
    static constexpr std::array all{Wave::main};
    return all;
  }
  std::string letter_of(Wave) const override { return {}; }

  Material material(const MaterialFormulas &formulas, const Point &point,
                    const Attenuation *attenuation) const override {
    double speed = formulas.positive(formulas.speeds[0], point);
    if (attenuation != nullptr)
      speed *= attenuation->at(formulas.loss(Wave::main, point)).speed_factor;
    const double density = formulas.positive(formulas.density, point);
    return {speed, is_acoustic ? 1 / (density * speed * speed) : density};
  }
  bool has_modulus_outside() const override { return is_acoustic; }
  PmlTuning pml_tuning() const override { return {1.25, 0, std::nullopt}; }

  const kernel::LawLoops &loops() const override { return kernel::instruction_set().scalar; }
  kernel::EntryCounts entry_counts(kernel::Metric metric, int dimension) const override {
    return kernel::entry_counts(metric, dimension, 1);
  }
  bool has_diagonal_metric(const Geometry &geometry, const Cell &cell) const override {
    return geometry.is_rectangular(cell);
  }
  std::unique_ptr<CellLaw> cell_law(CellSampler &sampler) const override {
    return scalar::make_cell_law(sampler);
  }
  std::unique_ptr<CellMemory> cell_memory(const Operator &op,
                                          const PmlProfile &profile) const override {
    return scalar::make_cell_memory(op, profile);
  }
  std::unique_ptr<PmlStabilization> pml_stabilization(const Operator &,
                                                      const PmlProfile &) const override {
    return nullptr;
  }

  /// The source f is an acceleration.
  double source_density(double weight) const override { return weight; }

  const ResidualRatios &residual_ratios(int dimension) const override {
    static constexpr ResidualRatios ratios[] = {
        {{{6.89, 8.14, 17.7, 20.2, 32.1, 35.9}, {19.6, 50.5, 155, 311, 536, 836}}},
        {{{8.04, 8.9, 18.3, 22.8, 33.1, 40.2}, {40.3, 88.3, 257, 519, 895, 1410}}},
        {{{11.4, 12.2, 25.8, 34.3, 43.9, 56.7}, {78.3, 141, 474, 863, 1430, 2200}}}};
    return ratios[dimension - 1];
  }

  std::string warning_of_gain(const Medium &, const Cell &, const Point &, int) const override {
    return {};
  }

private:
  bool is_acoustic;
};

} // namespace

const Physics &shear_physics() {
  static const ScalarPhysics physics(false);
  return physics;
}

const Physics &acoustic_physics() {
  static const ScalarPhysics physics(true);
  return physics;
}

} // namespace leapwave
