#pragma once

#include <leapwave/mesh/matched_layer.h>
#include <leapwave/space/operator.h>

namespace leapwave {

/// Damps the higher Legendre modes along each direction in the cells of a solid's matched layer.
///
/// The layer amplifies waves whose energy runs against their phase. A solid's mesh has those at its
/// shortest wavelengths, most of all between a free surface and hanging nodes. The damping is not
/// stretched, since the stretch would turn it into a mass. Soft strata guide such waves at any
/// wavelength, and so get a sponge too.
class Viscosity {
public:
  /// Collective.
  Viscosity(const Operator &op, const LayerProfile &profile);

  /// On all ranks alike.
  bool exists() const { return loop != nullptr; }

  /// Collective. On the unfused slots, takes g to g − Γ (V + Δt/2 g). That is the centred damping
  /// by a slightly larger Γ, and so costs no part of the stable range. `scratch` is the caller's.
  void damp(const double *velocity, double time_step, const Extent &extent, double *g,
            std::array<Vector, 2> &scratch) const;

private:
  void add_sponge(std::size_t index, const LayerProfile &profile, CellSampler &sampler);
  void add_batch(std::span<const int> cells, const LayerProfile &profile, CellSampler &sampler);

  const Operator &op;
  const Space &space;
  kernel::ViscousLoop loop = nullptr;
  /// For each of the space's batches, and past the last, the first of the viscous ones.
  std::vector<Index> first_batches;
  AlignedVector<Index> slots;
  Vector coefficients;
  /// Γ of the sponge on the unfused slots.
  Vector sponge;
};

} // namespace leapwave
