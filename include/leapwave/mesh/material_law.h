#pragma once

#include <leapwave/mesh/attenuation.h>
#include <leapwave/problem/formula.h>

#include <span>

namespace leapwave {

/// Every physics has the wave of the speed c, and some have a shear wave too.
enum class Wave { main, shear };

struct Material {
  /// These are c and the weight w of 𝒜u = −w⁻¹ div(w c² ∇u).
  double speed = 1, weight = 1;
  /// This is 0 where there is no shear wave.
  double shear_speed = 0;

  double speed_of(Wave wave) const { return wave == Wave::main ? speed : shear_speed; }
  double modulus(Wave wave = Wave::main) const { return weight * speed_of(wave) * speed_of(wave); }
  double shear_modulus() const { return modulus(Wave::shear); }
  /// The shortest waves travel at this speed.
  double least_speed() const { return shear_speed > 0 ? shear_speed : speed; }
};

/// These are the user's formulas for one material. The arrays have an entry for each Wave.
struct MaterialFormulas {
  std::array<Formula, 2> speeds, qualities;
  Formula density;
  int dimension = 0;

  /// These throw an InputError for a value out of range. The loss is 1/Q.
  double positive(const Formula &formula, const Point &point) const;
  double loss(Wave wave, const Point &point) const;
};

/// This is the part of a Physics that needs no finite element space.
class MaterialLaw {
public:
  virtual ~MaterialLaw() = default;

  virtual int n_components(int dimension) const = 0;
  /// The fastest wave comes first, and the slowest last.
  virtual std::span<const Wave> waves() const = 0;
  /// Messages tell the waves apart by this letter, which is empty if there is only one.
  virtual std::string letter_of(Wave wave) const = 0;

  /// Under attenuation the result is the unrelaxed material. An unphysical one throws an
  /// InputError.
  virtual Material material(const MaterialFormulas &formulas, const Point &point,
                            const Attenuation *attenuation) const = 0;
  /// Where the modulus multiplies A U from outside, its memory variables can lie on the nodes.
  virtual bool has_modulus_outside() const = 0;

  struct PmlTuning {
    /// Each node interval across the PML can absorb so many decades of a wave.
    double decades_a_node;
    /// The shift α is at least this share of the damping rate d.
    double shift_per_rate;
    /// At order 4 the PML's cells are stable only up to this time level.
    std::optional<int> highest_level_at_order_4;
    /// Between two walls α takes this further share of d.
    double shift_per_rate_in_guides = 0;
    /// The shift spoils a PML that is much thinner than so many of the longest wavelengths.
    double wavelengths_across = 0;

    bool amplifies_guided_waves() const { return shift_per_rate_in_guides > 0; }
  };
  virtual PmlTuning pml_tuning() const = 0;
};

} // namespace leapwave
