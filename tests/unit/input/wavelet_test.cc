#include "input_files.h"

#include <leapwave/base/words.h>
#include <leapwave/input/wavelet.h>

#include <algorithm>
#include <numbers>

namespace leapwave::input_tests {
namespace {

using InputWavelets = WithFiles;
using std::numbers::pi;

PointSource from_formula(const std::string &formula) {
  return default_parameters({"Sources/Positions=0,0", "Sources/Wavelet=formula", "Time/End=10",
                             "Sources/Formula=" + formula})
      .shot.sources.at(0);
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
    const Wavelet read = read_wavelet_table(write("w.csv", replaced(table, ".", ",")), warnings);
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

TEST_F(InputWavelets, StepsRampsAndPlateausAreStraightBetweenTheirRows) {
  using Rows = std::vector<std::pair<double, double>>;
  for (const Rows &rows : std::vector<Rows>{
           {{0, 0}, {0.01, 1}, {1, 1}},
           {{0, 0}, {0.1, 1}, {0.2, 0}},
           {{0, 0}, {0.01, 1}, {0.02, 1}, {1, 0}},
           {{0, 0}, {0.1, 0}, {0.102, 1}, {0.3, 1}, {0.302, 0}, {1, 0}},
           {{0, 0}, {0.1, 0}, {0.15, 1}, {0.3, 1}, {0.5, 0}, {1, 0}},
           {{0, 0}, {1, 0}, {2, 0}, {3, 1}, {4, 1}, {5, 1}, {6, 1}},
           {{0, 0}, {1, 0}, {2, 0}, {3, -1}, {4, 0}, {5, 0}, {6, 0}},
           {{0, 0}, {1, 0}, {2, 1}, {3, 2}, {4, 3}, {5, 2}, {6, 1}, {7, 0}, {8, 0}},
           {{0, 0}, {1, 0}, {2, 1}, {3, 2}, {4, 2}, {5, 1}, {6, 0}, {7, 0}},
           {{0, 0}, {1, 1}, {2, 2}, {12, 2}, {13, 1}, {14, 0}},
           {{0, 0}, {1, 1}, {1.01, -1}, {3, 1}, {3.01, -1}, {5, 1}, {5.01, -1}, {6, 0}}}) {
    std::string table;
    for (const auto &[time, value] : rows)
      table += number_text(time) + " " + number_text(value) + "\n";
    const Wavelet read = read_wavelet_table(write("w.txt", table), warnings);
    for (std::size_t i = 1; i < rows.size(); ++i)
      for (const double s : {0.2, 0.5, 0.8})
        ASSERT_NEAR(read.signal({}, std::lerp(rows[i - 1].first, rows[i].first, s)),
                    std::lerp(rows[i - 1].second, rows[i].second, s), 1e-12)
            << table << "after row " << i;
  }
}

TEST_F(InputWavelets, SmoothEdgesKeepTheirAccuracyBesideALongPlateau) {
  const auto window = [](double t) {
    return std::pow(std::sin(pi / 2 * std::clamp(std::min(t, 10 - t), 0.0, 1.0)), 2);
  };
  std::string table;
  for (const double start : {0, 9})
    for (int i = 0; i <= 20; ++i)
      table += number_text(start + i / 20.) + " " + number_text(window(start + i / 20.)) + "\n";
  const Wavelet read = read_wavelet_table(write("w.txt", table), warnings);
  for (int i = 0; i <= 1000; ++i) {
    const double time = i / 100., from_edge = std::abs(std::min(time, 10 - time) - 0.5);
    ASSERT_NEAR(read.signal({}, time), window(time), from_edge < 0.4 ? 5e-5 : 2e-3) << time;
  }
}

TEST_F(InputWavelets, APeakBetweenCoarseRowsIsKept) {
  const Wavelet exact = ricker_wavelet(1);
  std::string table;
  for (int i = -20; i < 20; ++i) {
    const double time = (i + 0.4) / 12;
    table += number_text(time) + " " + number_text(exact.signal({}, time)) + "\n";
  }
  // The highest row is 0.967.
  EXPECT_NEAR(read_wavelet_table(write("w.txt", table), warnings).signal({}, 0), 1, 0.006);
}

TEST_F(InputWavelets, OneThatIsUnderWayAtTheStartIsNamed) {
  using Words = std::vector<std::string>;
  const auto warnings_of = [](Words overrides) {
    overrides.insert(overrides.begin(), "Sources/Positions=0,0");
    return default_parameters(overrides).warnings;
  };
  const std::string ricker = "Sources/Frequency=10";
  const auto formula = [](const std::string &text) {
    return Words{"Sources/Wavelet=formula", "Sources/Formula=" + text};
  };
  const auto table = [&](const std::string &name, const std::string &rows) {
    return Words{"Sources/Wavelet=file", "Sources/File=" + write(name, rows).string()};
  };
  for (const Words &sound :
       {Words{ricker}, Words{ricker, "Time/End=0.001"},
        Words{ricker, "Sources/Delay=0", "Time/Start=-0.12"},
        Words{ricker, "Sources/Delay=0", "Sources/Amplitude=0"}, formula("sin(20*t)"),
        formula("sqrt(t)"), formula("t*exp(-9*t)"), formula("if(t < 0.2, sin(5*pi*t), 0)"),
        formula("exp(-100*(t-0.4)^2)"), formula("0"), table("ramp", "0 0\n0.01 1\n1 1\n")})
    EXPECT_EQ(warnings_of(sound), Words{}) << sound.back();
  for (const Words &cut :
       {Words{ricker, "Time/Start=0.1"}, Words{ricker, "Sources/Delay=-5"},
        Words{ricker, "Sources/Delay=1/(sqrt(2)*pi*10)"}, formula("cos(20*t)"),
        formula("t*exp(-100*t^2)"), formula("1 + tanh(20*t)"), table("jump", "0 1\n1 0\n"),
        table("early", "-1 0\n-0.5 1\n0 0\n0.5 -1\n1 0\n")})
    EXPECT_TRUE(is_one_warning(warnings_of(cut), {"under way", "Delay"})) << cut.back();
  EXPECT_TRUE(
      is_one_warning(warnings_of({ricker, "Sources/Positions=0,0; 1,1", "Sources/Delay=0.2, 0"}),
                     {"source 2", "100%", "by 0.12."}));
}

TEST_F(InputWavelets, ATableIsZeroOutsideItsRows) {
  const Wavelet read = read_wavelet_table(write("w.txt", "3 6\n1 2\n"), warnings);
  EXPECT_EQ(read.signal({}, 2), 4);
  EXPECT_EQ(read.signal({}, 0.99), 0);
  EXPECT_EQ(read.signal({}, 3.01), 0);
  EXPECT_EQ(read.active_from, 1);
  EXPECT_EQ(read.active_until, 3);
}

TEST_F(InputWavelets, FaultsAreNamed) {
  const auto read = [&](const char *table) { read_wavelet_table(write("w.txt", table), warnings); };
  EXPECT_TRUE(is_refused([&] { read("0 0\n1 1\n1 2\n"); }, {"w.txt:3", "line 2"}));
  EXPECT_TRUE(is_refused([&] { read("0 1\n1e-320 1\n"); }, {"w.txt", "too close"}));
  EXPECT_TRUE(is_refused([&] { read("0 1\n"); }, {"two rows"}));
  EXPECT_TRUE(is_refused([&] { read("0 1 2\n1 1 2\n"); }, {"3 columns"}));
  EXPECT_TRUE(is_refused([] { from_formula("x*t"); }, {"Sources/Formula", "depend on x"}));
  EXPECT_TRUE(is_refused([] { from_formula("sqrt(5-t)"); }, {"Sources/Formula", "t = 5"}));
}

} // namespace
} // namespace leapwave::input_tests
