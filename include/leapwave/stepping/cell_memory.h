#pragma once

#include <leapwave/mesh/matched_layer.h>
#include <leapwave/space/operator.h>
#include <leapwave/space/state.h>

namespace leapwave {

/// The cells whose gradient has a memory: those of a matched layer, and all of a shear medium or a
/// solid with more than one Q. It holds their coefficients; the values are a scheme's.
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
  /// What a solid has in their place.
  void size_solid_batch(std::span<const int> cells, kernel::MemoryBatch &batch);
  void fill_solid(std::size_t cell, const LayerProfile &profile, CellSampler &sampler);
  /// Calls visit(component, point, value) for each of a solid's values.
  void for_each_solid_value(const std::function<void(int, std::size_t, std::size_t)> &visit) const;
  /// A bit for each of x, y and z that the layer stretches in a cell.
  unsigned axes_of(int cell) const;
  int n_strains() const { return dimension * (dimension + 1) / 2; }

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
