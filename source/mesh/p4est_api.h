#pragma once

#include <p4est_extended.h>
#include <p4est_iterate.h>
#include <p4est_lnodes.h>
#include <p8est_extended.h>
#include <p8est_iterate.h>
#include <p8est_lnodes.h>

namespace leapwave {

/// Gives p4est's 2D and 3D interfaces the same names.
template <int dim>
struct P4est;

// NOLINTBEGIN(bugprone-macro-parentheses)
#define LEAPWAVE_P4EST_NAMES(prefix, PREFIX)                                                       \
  using Trees = prefix##_t;                                                                        \
  using Tree = prefix##_tree_t;                                                                    \
  using Quadrant = prefix##_quadrant_t;                                                            \
  using Ghosts = prefix##_ghost_t;                                                                 \
  using Nodes = prefix##_lnodes_t;                                                                 \
  using Sharer = prefix##_lnodes_rank_t;                                                           \
  using FaceInfo = prefix##_iter_face_info_t;                                                      \
  using FaceSide = prefix##_iter_face_side_t;                                                      \
  static constexpr int bits = PREFIX##_MAXLEVEL;                                                   \
  static constexpr auto all_neighbours = PREFIX##_CONNECT_FULL;                                    \
  static constexpr auto corner_across_face = prefix##_connectivity_face_neighbor_face_corner;      \
  static constexpr auto create = prefix##_new_ext;                                                 \
  static constexpr auto destroy = prefix##_destroy;                                                \
  static constexpr auto refine = prefix##_refine;                                                  \
  static constexpr auto balance = prefix##_balance;                                                \
  static constexpr auto create_ghosts = prefix##_ghost_new;                                        \
  static constexpr auto destroy_ghosts = prefix##_ghost_destroy;                                   \
  static constexpr auto create_nodes = prefix##_lnodes_new;                                        \
  static constexpr auto destroy_nodes = prefix##_lnodes_destroy;
// NOLINTEND(bugprone-macro-parentheses)

template <>
struct P4est<2> {
  LEAPWAVE_P4EST_NAMES(p4est, P4EST)

  static void iterate(Trees *trees, Ghosts *ghosts, void *context, p4est_iter_face_t visit) {
    p4est_iterate(trees, ghosts, context, nullptr, visit, nullptr);
  }
  static p4est_qcoord_t z(const Quadrant &) { return 0; }
};

template <>
struct P4est<3> {
  LEAPWAVE_P4EST_NAMES(p8est, P8EST)

  static void iterate(Trees *trees, Ghosts *ghosts, void *context, p8est_iter_face_t visit) {
    p8est_iterate(trees, ghosts, context, nullptr, visit, nullptr, nullptr);
  }
  static p4est_qcoord_t z(const Quadrant &quadrant) { return quadrant.z; }
};

#undef LEAPWAVE_P4EST_NAMES

} // namespace leapwave
