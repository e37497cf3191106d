#pragma once

#include <leapwave/mesh/forest.h>
#include <leapwave/mesh/location.h>
#include <leapwave/mesh/medium.h>
#include <leapwave/mesh/sponge.h>

namespace leapwave {

/// All that the meshes of one run have in common. It must outlive them.
class Domain {
public:
  /// Collective. Throws an InputError if the base mesh would not fit into memory, or if a source
  /// or receiver lies outside it.
  explicit Domain(const Parameters &parameters);
  Domain(const Parameters &parameters, CoarseMesh coarse_mesh);

  int dimension() const { return coarse.dimension; }

  const Parameters &parameters;
  const CoarseMesh coarse;
  const Geometry geometry;
  const Medium medium;
  /// So many cells fit into the memory of all ranks together.
  const double cell_limit;
  const std::unique_ptr<const Forest> base;
  const Sponge sponge;
  /// In the order of the parameters' lists.
  const std::vector<Location> sources, receivers;
};

/// The remedy for a mesh with more cells than the limit.
std::string describe_cell_limit(const Domain &domain);

} // namespace leapwave
