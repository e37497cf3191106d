#include "parts.h"
#include "viscosity.h"

#include <leapwave/base/format.h>
#include <leapwave/physics/catalogue.h>

namespace leapwave {
namespace {

/// The bulk modulus, λ + 2μ/d, must be positive.
void check_definite(const MaterialFormulas &formulas, const Point &place, const Material &material,
                    bool is_unrelaxed) {
  const double least_ratio = std::sqrt(2 - 2. / formulas.dimension);
  if (!(material.speed > least_ratio * material.shear_speed))
    throw InputError(
        concat(formulas.speeds[1].origin(), ": the medium is not positive definite at ",
               to_text(place, formulas.dimension), ", where the ", is_unrelaxed ? "unrelaxed " : "",
               "Shear speed is ", material.shear_speed, " and the Wave speed ", material.speed,
               ". There it must be below ", material.speed / least_ratio,
               is_unrelaxed ? ". Lower it, or raise the Shear quality."
                            : ". Check that the two are not swapped."));
}

/// The equation is u_tt = div(σ)/ρ + f for an isotropic solid, in plane strain in 2D.
class ElasticPhysics final : public Physics {
public:
  int n_components(int dimension) const override { return dimension; }
  std::span<const Wave> waves() const override {
    static constexpr std::array all{Wave::main, Wave::shear};
    return all;
  }
  std::string letter_of(Wave wave) const override { return wave == Wave::main ? "P" : "S"; }

  Material material(const MaterialFormulas &formulas, const Point &point,
                    const Attenuation *attenuation) const override {
    Material result{formulas.positive(formulas.speeds[0], point), 0, formulas.speeds[1](point)};
    if (result.shear_speed <= 0)
      throw InputError(
          concat(formulas.speeds[1].origin(), ": the value at ", to_text(point, formulas.dimension),
                 " is ", result.shear_speed, ". ",
                 result.shear_speed == 0 ? no_fluids : "It must be positive in the whole domain."));
    check_definite(formulas, point, result, false);
    if (attenuation != nullptr) {
      result.speed *= attenuation->at(formulas.loss(Wave::main, point)).speed_factor;
      result.shear_speed *= attenuation->at(formulas.loss(Wave::shear, point)).speed_factor;
      check_definite(formulas, point, result, true);
    }
    result.weight = formulas.positive(formulas.density, point);
    return result;
  }
  bool has_modulus_outside() const override { return false; }

  PmlTuning pml_tuning() const override {
    // The PML is set for the P wave, and so is far steeper for the S wave.
    constexpr double decades_a_node = 1. / 3;
    // A strip of solid with a free side has static fields that oscillate as they decay, and those
    // grow once the stretch's phase passes about 60°. This share keeps it near that. Fine cells or
    // soft rock under a free surface form such strips.
    constexpr double shift_per_rate = 0.06;
    // Clamped strips and strata have such fields at smaller angles. With both shares the phase
    // stays below 46°.
    constexpr double shift_per_rate_in_guides = 0.14;
    // The shift then stays below a third of ω, and costs less than 0.1% of the wave.
    constexpr double wavelengths_across = 0.5;
    // Under a second local level the PML is unstable if v_s is well below v_p.
    return {decades_a_node, shift_per_rate, 1, shift_per_rate_in_guides, wavelengths_across};
  }

  const kernel::LawLoops &loops() const override { return kernel::instruction_set().elastic; }
  kernel::EntryCounts entry_counts(kernel::Metric metric, int dimension) const override {
    return kernel::entry_counts(metric, dimension, dimension);
  }
  bool has_diagonal_metric(const Geometry &geometry, const Cell &cell) const override {
    return geometry.follows_the_axes(cell);
  }
  std::unique_ptr<CellLaw> cell_law(CellSampler &sampler) const override {
    return std::make_unique<elastic::IsotropicLaw>(sampler);
  }
  std::unique_ptr<CellMemory> cell_memory(const Operator &op,
                                          const PmlProfile &profile) const override {
    return elastic::make_cell_memory(op, profile);
  }
  std::unique_ptr<PmlStabilization> pml_stabilization(const Operator &op,
                                                      const PmlProfile &profile) const override {
    return op.space().medium().layer() != nullptr ? std::make_unique<Viscosity>(op, profile)
                                                  : nullptr;
  }

  /// A force is spread by volume, whatever the density.
  double source_density(double) const override { return 1; }

  const ResidualRatios &residual_ratios(int dimension) const override {
    static constexpr ResidualRatios ratios[] = {
        {{{7.66, 14.1, 23.5, 32.2, 46.4, 55.3}, {54.1, 196, 650, 1430, 2470, 3910}}},
        {{{9.67, 18.1, 29.7, 42.7, 58.6, 73.7}, {87.5, 296, 894, 1810, 3230, 5310}}}};
    return ratios[dimension - 2];
  }

  /// The bulk modulus, λ + 2μ/d, must lose energy too.
  std::string warning_of_gain(const Medium &medium, const Cell &cell, const Point &point,
                              int dimension) const override {
    // The rule of thumb Qp = 9/4 Qs lies on the limit, and rounding must not decide.
    constexpr double slack = 1.05;
    const Material material = medium.at(cell, point);
    if ((2 - 2. / dimension) * material.shear_modulus() *
            medium.loss_at(cell, point, Wave::shear) <=
        slack * material.modulus() * medium.loss_at(cell, point))
      return {};
    return concat("near ", to_text(point, dimension),
                  " the Quality is so high against the Shear quality that a change of volume gains "
                  "energy, which may let the run grow. Keep Qp below ",
                  dimension == 2 ? "" : "3/4 ", "Qs (vp/vs)².");
  }
};

} // namespace

const Physics &elastic_physics() {
  static const ElasticPhysics physics;
  return physics;
}

} // namespace leapwave
