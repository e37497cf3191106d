#pragma once

#include <leapwave/mesh/matched_layer.h>
#include <leapwave/space/operator.h>
#include <leapwave/space/state.h>

namespace leapwave {

/// Holds the coefficients of the cells whose gradient has memory variables: those of a PML, and all
/// where attenuation cannot act on the nodes. The values belong to a time integrator.
class CellMemory {
public:
  virtual ~CellMemory() = default;

  /// All ranks agree on this.
  bool exists() const { return n_components > 0; }

  /// It reaches only the slots from this tier up.
  int lowest_tier() const { return attenuates ? 0 : unfused_tier; }
  std::size_t n_values() const { return size; }

  /// Collective. Sets `load`, which must be zero, to what the memory variables add to K x.
  void find_load(const kernel::Relaxation &rule, const Vector &x, const ActiveRanges &active,
                 Vector &values, Vector &load) const;

  /// Local. Returns nodal derivatives along x, y and z, which mean the same on any mesh. Null
  /// values leave them empty.
  std::vector<Vector> to_components(const Vector *values) const;
  Vector from_components(const std::vector<Vector> &components) const;

protected:
  /// Each stretch of a PML and each relaxation has so many memory variables at a node.
  CellMemory(const Space &space, int per_stretch, int per_relaxation);

  /// This sorts the cells into batches. `append` makes room for the coefficients and values of one.
  void make_batches(
      CellSampler &sampler, const std::function<void(std::vector<int> &cells)> &sort,
      const std::function<void(std::span<const int> cells, kernel::MemoryBatch &)> &append);

  /// This lists the terms of the linear map from the values to the components, or of its inverse.
  using Term =
      std::function<void(int component, std::size_t point, std::size_t value, double factor)>;
  virtual void for_each_term(bool is_inverse, const Term &visit) const = 0;

  struct Place {
    int batch = -1, lane = 0;
  };

  const Space &space;
  int dimension, lanes;
  std::size_t n_nodes;
  bool stretches, attenuates;
  int n_components;
  kernel::MemoryLoop loop;

  std::vector<kernel::MemoryBatch> batches;
  /// Each of the space's batches starts here in `batches`. One more entry marks the end.
  std::vector<Index> first_batches;
  std::vector<Place> places;
  AlignedVector<Index> slots;
  Vector coefficients;
  std::size_t size = 0;
};

} // namespace leapwave
