#pragma once

#include <leapwave/mesh/matched_layer.h>
#include <leapwave/space/operator.h>
#include <leapwave/space/state.h>

namespace leapwave {

/// The cells whose gradient has a memory: those of a matched layer, and all of a shear medium whose
/// Q varies. It holds their coefficients; the values are a scheme's.
class CellMemory {
public:
  /// Collective.
  CellMemory(const Operator &op, const LayerProfile &profile);

  /// On all ranks alike.
  bool exists() const { return n_components > 0; }
  /// It reaches only the slots from this tier up.
  int lowest_tier() const { return attenuates ? 0 : unfused_tier; }
  std::size_t n_values() const { return size; }

  /// Collective. Makes `load`, which must be zero, what the memory adds to K x.
  void find_load(const kernel::Relaxation &rule, const Vector &x, const Extent &extent,
                 Vector &values, Vector &load) const;

  /// Local. As derivatives along x, y and z at each cell's nodes, which mean the same on any mesh.
  /// With no values, the components are left empty.
  std::vector<Vector> to_components(const Vector *values) const;
  Vector from_components(const std::vector<Vector> &components) const;

private:
  struct Place {
    int batch = -1, lane = 0;
  };

  bool has_memory(int cell) const;
  void add_batch(std::span<const int> cells, kernel::Metric metric, CellSampler &sampler);
  void fill_coefficients(std::size_t cell, std::span<const Coefficients> metric,
                         const LayerProfile &profile, CellSampler &sampler);
  /// Calls visit(first component, point, first value, Jacobian) for each memory of a gradient.
  template <typename Visit>
  void for_each_gradient(const Visit &visit) const;

  const Space &space;
  int dimension, lanes;
  std::size_t n_nodes;
  bool stretches, attenuates;
  int n_components;
  kernel::MemoryLoop loop;

  std::vector<kernel::MemoryBatch> batches;
  /// For each of the space's batches, and past the last, the first of these.
  std::vector<Index> first_batches;
  std::vector<Place> places;
  AlignedVector<Index> slots;
  Vector coefficients;
  std::size_t size = 0;
};

} // namespace leapwave
