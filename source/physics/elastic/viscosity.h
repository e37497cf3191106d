#pragma once

#include <leapwave/mesh/matched_layer.h>
#include <leapwave/space/operator.h>

namespace leapwave {

/// Damps the higher Legendre modes along each direction in a solid's PML.
///
/// The PML amplifies waves whose energy runs against their phase. A solid's mesh has those at its
/// shortest wavelengths, most of all between a free surface and hanging nodes. The damping is not
/// stretched, which would turn it into a mass. A waveguide has such waves at any wavelength, and
/// so gets a sponge too.
class Viscosity final : public PmlStabilization {
public:
  /// Collective.
  Viscosity(const Operator &op, const PmlProfile &profile);

  /// Collective. On the unfused slots, takes g to g − Γ (V + Δt/2 g). That is the centred damping
  /// by a slightly larger Γ, and so costs no part of the stable range. `scratch` is the caller's.
  void damp(const double *velocity, double time_step, const ActiveRanges &active, double *g,
            std::array<Vector, 2> &scratch) const override;

private:
  void add_sponge(std::size_t index, const PmlProfile &profile, CellSampler &sampler);
  void add_batch(std::span<const int> cells, const PmlProfile &profile, CellSampler &sampler);

  const Operator &op;
  const Space &space;
  kernel::ViscousLoop loop = nullptr;
  /// Each of the space's batches starts at this viscous one. One more entry marks the end.
  std::vector<Index> first_batches;
  AlignedVector<Index> slots;
  Vector coefficients;
  /// The sponge has this Γ on the unfused slots.
  Vector sponge;
};

} // namespace leapwave
