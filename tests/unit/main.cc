#include <leapwave/base/parallel.h>

#include <gtest/gtest.h>

int main(int argc, char **argv) {
  const leapwave::ParallelSession session(argc, argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
