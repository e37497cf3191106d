#include <leapwave/base/format.h>

#include <gtest/gtest.h>

#include <numbers>

namespace leapwave {
namespace {

TEST(Format, MapCoordinatesKeepTheirDigits) {
  EXPECT_EQ(to_text({512000, 4649776.25, -0.001}, 3), "(512000, 4649776.25, -0.001)");
  EXPECT_EQ(coordinate_text(4649776.2501), "4649776.2501");
  EXPECT_EQ(coordinate_text(4e6), "4000000");
}

TEST(Format, RoundingLeavesNoTrace) {
  EXPECT_EQ(to_text({0.1 + 0.2, std::cos(std::numbers::pi / 2), -0.0}, 3), "(0.3, 0, 0)");
  EXPECT_EQ(to_text({1e-20, 2e-21}, 2), "(1e-20, 2e-21)");
}

} // namespace
} // namespace leapwave
