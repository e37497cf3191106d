#pragma once

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>

#include <limits>

namespace leapwave {

/// Throws an InputError unless `Index` can number `count` DoFs. deal.II and Epetra would wrap
/// around without a word. `user` names what needs the DoFs, and all ranks must give the same count.
template <typename Index>
Index checked_dof_count(double count, const char *user) {
  // The largest value marks an invalid index.
  constexpr Index largest = std::numeric_limits<Index>::max() - 1;
  if (count > static_cast<double>(largest))
    throw InputError(concat(user, " needs ", static_cast<long>(count), " DoFs, and the ",
                            8 * sizeof(Index), "-bit indices of this deal.II end at ", largest,
                            ". Use fewer cells or a lower Degree, or build leapwave on a deal.II "
                            "with DEAL_II_WITH_64BIT_INDICES=ON."));
  return static_cast<Index>(count);
}

} // namespace leapwave
