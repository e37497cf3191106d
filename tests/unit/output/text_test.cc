#include "scratch.h"

#include <leapwave/output/fields.h>
#include <leapwave/output/text.h>

#include <bit>
#include <cmath>
#include <random>

namespace leapwave::output {
namespace {

TEST(OutputText, NumbersReadBackExactly) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    const auto value = std::bit_cast<double>(random());
    if (!std::isfinite(value))
      continue;
    std::string row;
    append_csv_rows(row, std::vector{value}, 1);
    ASSERT_EQ(std::strtod(row.c_str(), nullptr), value);
    ASSERT_EQ(std::strtod(exact(value).c_str(), nullptr), value);
  }
  EXPECT_EQ(exact(1e6), "1000000");
}

TEST(OutputText, NamesCannotStartASpreadsheetFormula) {
  EXPECT_EQ(csv_field("Zürich 1"), "Zürich 1");
  EXPECT_EQ(csv_field("=1+1"), "'=1+1");
  EXPECT_EQ(csv_field("\t@sum"), " '@sum");
  EXPECT_EQ(csv_field("a;-2"), "\"a;'-2\"");
  EXPECT_EQ(csv_field("a,\"b\"\nc"), R"("a,""b"" c")");
}

TEST(OutputText, AnyBytesBecomeAJsonString) {
  EXPECT_EQ(json_string("a\"\\\n\x1f"), R"("a\"\\\u000a\u001f")");
  EXPECT_EQ(json_string("é\xe9x"), "\"é\uFFFDx\"");
}

TEST(OutputText, CountsAndDurationsRoundUpIntoTheNextUnit) {
  EXPECT_EQ(with_prefix(950), "950");
  EXPECT_EQ(with_prefix(999.7), "1k");
  EXPECT_EQ(with_prefix(4.56e6), "4.56M");
  EXPECT_EQ(duration_text(0.42), "0.42 s");
  EXPECT_EQ(duration_text(59.7), "1 min 00 s");
  EXPECT_EQ(duration_text(7800), "2 h 10 min");
}

Summary sharp_run() {
  Summary summary;
  summary.status = "completed";
  summary.error.displacement = 2;
  summary.sharp = SharpBound{.displacement = 4, .velocity = 4, .space = 1, .mesh_change = 3};
  return summary;
}

TEST(Verdict, GivesTheRatioAndTheLargestPart) {
  const std::string text = closing_report_text(sharp_run());
  EXPECT_MENTIONS(text, "2.000e+00  4.000e+00       2.00");
  EXPECT_MENTIONS(text, "3.000e+00        75%");
  EXPECT_MENTIONS(text, "The mesh change part dominates");
  EXPECT_EQ(text.find("estimate"), std::string::npos);
}

TEST(Verdict, NeverCallsAnEstimateABound) {
  Summary summary = sharp_run();
  summary.caveats = {"The integrals were sampled."};
  const std::string text = closing_report_text(summary);
  EXPECT_MENTIONS(text, "The integrals were sampled.");
  EXPECT_EQ(text.find("bound"), std::string::npos);
}

} // namespace
} // namespace leapwave::output
