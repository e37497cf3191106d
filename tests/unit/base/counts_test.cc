#include "output/scratch.h"

#include <leapwave/base/counts.h>

namespace leapwave {
namespace {

TEST(Counts, PastTheirIndexTypeAreRefused) {
  // A cell of degree 4 has 125 DoFs in 3D.
  EXPECT_EQ(checked_dof_count<unsigned>(34e6 * 125, "It"), 4'250'000'000U);
  EXPECT_MENTIONS(message_of<InputError>([] { checked_dof_count<unsigned>(35e6 * 125, "It"); }),
                  "It needs 4375000000 DoFs, and the 32-bit");
  EXPECT_THROW(checked_dof_count<int>(2.2e9, "It"), InputError);
  EXPECT_EQ(checked_dof_count<std::uint64_t>(35e6 * 125, "It"), 4'375'000'000U);
}

} // namespace
} // namespace leapwave
