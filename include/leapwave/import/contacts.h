#pragma once

#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// A place on a boundary face of a `cell` where an `other` cell is too.
struct Contact {
  Point place;
  int cell, other;
};

/// At most one for each boundary face.
struct Contacts {
  /// The face runs through the other cell, as round an inclusion that was not cut out.
  std::vector<Contact> overlaps;
  /// The other cell lies right behind the face, as at a slit or at nodes that were not merged.
  std::vector<Contact> cracks;
};

/// Probes the centre and the corners of each boundary face.
Contacts find_contacts(const CoarseMesh &mesh, const std::vector<bool> &on_boundary);

} // namespace leapwave
