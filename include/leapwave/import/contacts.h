#pragma once

#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// The `other` cell reaches this place on a boundary face of `cell`.
struct Contact {
  Point place;
  int cell, other;
};

/// A boundary face has at most one contact.
struct Contacts {
  /// The face runs through the other cell, as round an inclusion that was not cut out.
  std::vector<Contact> overlaps;
  /// The other cell lies right behind the face, as at a slit or at nodes that were not merged.
  std::vector<Contact> cracks;
};

/// Probes the centre and the corners of each boundary face.
Contacts find_contacts(const CoarseMesh &mesh, const std::vector<bool> &on_boundary);

} // namespace leapwave
