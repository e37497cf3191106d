#include "input_files.h"

#include <leapwave/input/wavelet.h>
#include <leapwave/input/words.h>

#include <numbers>

namespace leapwave::input_tests {
namespace {

using InputWavelets = WithFiles;
using std::numbers::pi;

PointSource from_formula(const std::string &formula) {
  return default_parameters({"Sources/Positions=0,0", "Sources/Wavelet=formula", "Time/End=10",
                             "Sources/Formula=" + formula})
      .sources.at(0);
}

TEST_F(InputWavelets, RickersHasItsZerosAndDiesDown) {
  const PointSource source = make_source({}, ricker_wavelet(5), 3, 0.4);
  EXPECT_EQ(source.signal({}, 0.4), 3);
  EXPECT_NEAR(source.signal({}, 0.4 + 1 / (std::sqrt(2) * pi * 5)), 0, 1e-14);
  EXPECT_NEAR(source.signal({}, source.active_from), 0, 3e-8);
  EXPECT_NEAR(source.signal({}, source.active_until), 0, 3e-8);
  EXPECT_FALSE(source.signal.depends_on_space());
}

TEST_F(InputWavelets, AFormulaOfRickersGetsItsFrequencies) {
  const PointSource source = from_formula("(1 - 2*(20*pi*(t-1))^2) * exp(-(20*pi*(t-1))^2)");
  EXPECT_NEAR(source.dominant_frequency, 20, 0.05);
  EXPECT_NEAR(source.highest_frequency, 50, 0.5);
  EXPECT_NEAR(source.active_from, 1 - 1.5 / 20, 1e-3);
  EXPECT_NEAR(source.active_until, 1 + 1.5 / 20, 1e-3);
}

TEST_F(InputWavelets, AToneNeverEnds) {
  const PointSource source = from_formula("sin(2*pi*7*t)");
  EXPECT_NEAR(source.dominant_frequency, 7, 0.01);
  EXPECT_NEAR(source.highest_frequency, 7, 1.1);
  EXPECT_TRUE(std::isinf(source.active_until));
}

TEST_F(InputWavelets, AGaussianAndItsIntegralHaveTheSameBand) {
  // exp(−a²t²) has the spectrum exp(−(πf/a)²).
  const double band = 10 / pi * std::sqrt(-std::log(6.25 * std::exp(-5.25)));
  for (const char *formula : {"exp(-100*(t-2)^2)", "1 + erf(10*(t-2))"}) {
    const PointSource source = from_formula(formula);
    EXPECT_NEAR(source.highest_frequency, band, 0.05 * band) << formula;
    EXPECT_NEAR(source.dominant_frequency, band / 2.5, 0.05 * band) << formula;
  }
}

TEST_F(InputWavelets, FlatSignalsStillHavePositiveFrequencies) {
  for (const char *formula : {"0", "1", "t"}) {
    const PointSource source = from_formula(formula);
    EXPECT_GT(source.dominant_frequency, 0) << formula;
    EXPECT_LT(source.highest_frequency, 1) << formula;
  }
}

TEST_F(InputWavelets, ATableConvergesToItsSignalAtThirdOrder) {
  const Wavelet exact = ricker_wavelet(2);
  std::vector<double> errors;
  for (const int n : {100, 200}) {
    std::string table = "Time (s);Amplitude\n";
    for (int i = 0; i <= n; ++i) {
      const double time = -1 + 2 * (i + 0.3 * (i % 2)) / n;
      table += number_text(time) + ";" + number_text(exact.signal({}, time)) + "\n";
    }
    const Wavelet read = read_wavelet_table(write("w.csv", replaced(table, ".", ",")));
    double &error = errors.emplace_back();
    for (int i = -1500; i <= 1500; ++i)
      error = std::max(error, std::abs(read.signal({}, i * 1e-3) - exact.signal({}, i * 1e-3)));
    EXPECT_NEAR(read.dominant_frequency, 2, 0.01);
    EXPECT_NEAR(read.highest_frequency, 5, 0.05);
    EXPECT_NEAR(read.active_until, exact.active_until, 0.01);
  }
  EXPECT_LT(errors[0], 2e-3);
  EXPECT_GT(errors[0] / errors[1], 7);
}

TEST_F(InputWavelets, ATableIsZeroOutsideItsRows) {
  const Wavelet read = read_wavelet_table(write("w.txt", "3 6\n1 2\n"));
  EXPECT_EQ(read.signal({}, 2), 4);
  EXPECT_EQ(read.signal({}, 0.99), 0);
  EXPECT_EQ(read.signal({}, 3.01), 0);
  EXPECT_EQ(read.active_from, 1);
  EXPECT_EQ(read.active_until, 3);
}

TEST_F(InputWavelets, FaultsAreNamed) {
  const auto read = [&](const char *table) { read_wavelet_table(write("w.txt", table)); };
  EXPECT_TRUE(is_refused([&] { read("0 0\n1 1\n1 2\n"); }, {"w.txt:3", "line 2"}));
  EXPECT_TRUE(is_refused([&] { read("0 1\n1e-320 1\n"); }, {"w.txt", "too close"}));
  EXPECT_TRUE(is_refused([&] { read("0 1\n"); }, {"two rows"}));
  EXPECT_TRUE(is_refused([&] { read("0 1 2\n1 1 2\n"); }, {"3 columns"}));
  EXPECT_TRUE(is_refused([] { from_formula("x*t"); }, {"Sources/Formula", "depend on x"}));
  EXPECT_TRUE(is_refused([] { from_formula("sqrt(5-t)"); }, {"Sources/Formula", "t = 5"}));
}

} // namespace
} // namespace leapwave::input_tests
