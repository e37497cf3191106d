#include "output/scratch.h"

#include <leapwave/base/callback.h>
#include <leapwave/base/errors.h>

namespace leapwave {
namespace {

bool is_last() {
  return parallel::rank() == parallel::n_ranks() - 1;
}

TEST(ParallelCallback, MayCommunicate) {
  double sum = 0;
  parallel::run_callback("It", [&] { sum = parallel::sum(1); });
  EXPECT_EQ(sum, parallel::n_ranks());
}

TEST(ParallelCallback, KeepsAnExceptionThatAllRanksThrow) {
  struct Enough {};
  EXPECT_THROW(parallel::run_callback("It", [] { throw Enough(); }), Enough);
}

TEST(ParallelCallback, SpreadsTheErrorOfOneRank) {
  const auto work = [] {
    if (is_last())
      throw InputError("alone");
  };
  EXPECT_MENTIONS(message_of<InputError>([&] { parallel::run_callback("It", work); }), "alone");
}

TEST(ParallelCallback, MakesOneErrorOfSeveralKinds) {
  const auto work = [] {
    if (parallel::is_root())
      throw RunError("first");
    throw InputError("second");
  };
  EXPECT_MENTIONS(message_of<RunError>([&] { parallel::run_callback("It", work); }), "first");
}

TEST(DISABLED_StuckCallback, EndsTheProgram) {
  parallel::run_callback("The estimator", [] {
    if (is_last())
      throw RunError("alone");
    parallel::sum(1);
  });
  FAIL() << "The program should have ended.";
}

} // namespace
} // namespace leapwave
