#pragma once

#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// Turns named groups of faces or cells, which may overlap, into Labels: two entities share a label
/// if they are in the same groups.
class LabelBuilder {
public:
  /// An entity that is not `eligible`, such as an inner face, stays at −1 in whatever group it is.
  explicit LabelBuilder(const std::vector<bool> &eligible);

  /// Returns whether any of the entities is eligible.
  bool add_group(const std::vector<std::string> &names, const std::vector<int> &entities);

  /// Gives the id 0 to those that are in no group so far.
  void name_the_rest();

  bool has_name(const std::string &name) const;
  bool is_eligible(int entity) const { return membership_of[entity] >= 0; }
  Labels finish() const;

private:
  /// A set of groups is its latest group and the set of the others. Set 0 is empty.
  struct Membership {
    int group, others;
  };
  std::vector<Membership> memberships{{-1, -1}};
  std::vector<int> membership_of;
  std::vector<std::vector<std::string>> group_names;
};

/// Adds xmin, xmax, … for the boundary faces in the planes of the mesh's bounding box, unless the
/// name is taken.
void name_bounding_planes(const CoarseMesh &mesh, LabelBuilder &boundaries);

std::string plane_name(int face);

} // namespace leapwave
