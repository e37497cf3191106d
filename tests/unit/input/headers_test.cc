#include "input_files.h"

#include <leapwave/input/gridded_model.h>
#include <leapwave/input/receivers.h>
#include <leapwave/input/wavelet.h>

namespace leapwave::input_tests {
namespace {

using Words = std::vector<std::string>;

class InputHeaders : public WithFiles {
protected:
  /// The speed, of rows that have 3 in their third column and 4 in their fourth.
  double speed_under(const std::string &lines) const {
    warnings.clear();
    const auto file = write("m.txt", lines + "\n0 0 3 4\n1 0 3 4\n0 2 3 4\n1 2 3 4\n");
    return read_gridded_model(file, {2, PhysicsKind::shear, "m"}, warnings).values({1, 2});
  }

  Point receiver(const std::string &table) const {
    warnings.clear();
    return read_receiver_table(write("r.txt", table), 2, warnings).at(0).position;
  }

  Wavelet wavelet(const std::string &table) const {
    warnings.clear();
    return read_wavelet_table(write("w.txt", table), warnings);
  }
};

TEST_F(InputHeaders, ALineThatNamesTheColumnsIsUsed) {
  for (const char *lines :
       {"# Columns: x y density velocity", "Columns: x, y, density, velocity",
        "% columns = [x; z; rho; vp]", "# Fields x y rho c", "# Format: x | y | rho | c",
        R"(VARIABLES = "X" "Y" "RHO" "C")", "# 1:x 2:y 3:density 4:velocity",
        "# Marmousi x z rho vp in SI units", "# Model 2, column order: x y rho c",
        "# x (m) y (m) density (kg / m3) P-wave velocity (m / s)", "# lon lat density velocity",
        "# Columns: x and y in m, density in kg/m3 and the speed", "# Data: x y rho wave speed",
        "# Columns: x y density velocity\n# made in May\nm m kg/m3 m/s"}) {
    EXPECT_EQ(speed_under(lines), 4) << lines;
    EXPECT_EQ(warnings, Words{}) << lines;
  }
  EXPECT_EQ(receiver("# Columns: y x\n1 2\n"), (Point{2, 1, 0}));
  EXPECT_EQ(receiver("# Columns: name northing easting\nA 1 2\n"), (Point{2, 1, 0}));
  EXPECT_EQ(wavelet("# Columns: amplitude time\n0 0\n1 4\n").signal({}, 1), 0.25);
}

TEST_F(InputHeaders, OneThatCannotBeUsedIsRefused) {
  for (const char *lines :
       {"# Columns: x y density", "# x z vp vs rho", "# x y Dichte Tempo", "# Columns: a b e f",
        "# density and velocity on a grid", "# r s density velocity", "# Marmousi's vp and vs",
        "# column 1: x\n# column 2: y\n# column 3: density\n# column 4: speed",
        "# x\n# y\n# rho (kg/m3)\n# c (m/s)", "# lat lon c rho", "depth offset c rho"})
    EXPECT_TRUE(is_refused([&] { speed_under(lines); }, {"m.txt:", "header"})) << lines;
  for (const char *table : {"# Stations by lat, lon\nA 1 2\n", "name,lat,lon\nA,1,2\n",
                            "# x y z\n1 2\n", "# Receiver y x\n1 2\n"})
    EXPECT_TRUE(is_refused([&] { receiver(table); }, {"r.txt:1", "header"})) << table;
}

TEST_F(InputHeaders, TitlesAndRemarksAreNoHeaders) {
  for (const char *lines :
       {"# velocity model of Marmousi", "# Marmousi velocity and density", "# speed at x and y",
        "# Density from Gardner's law for the velocity", "# depth is negative, x runs east",
        "# Row order: x fastest, then y", "# Format: plain text, no tabs", "# columns: 4",
        "# Velocity field: a slow lens here", "# samples 5 km apart, from the US survey",
        "Marmousi model", "# x y speed"}) {
    EXPECT_EQ(speed_under(lines), 3) << lines;
    EXPECT_EQ(warnings, Words{}) << lines;
  }
  for (const std::string lines :
       {"# wavelet time series", "Wavelet data", "# amplitude against time", "Wavelet amplitude",
        "Zeit Wert", "# sampled every 2 ms"}) {
    EXPECT_EQ(wavelet(lines + "\n0 0\n1 4\n").signal({}, 0.5), 2) << lines;
    EXPECT_EQ(warnings, Words{}) << lines;
  }
  EXPECT_EQ(receiver("# Station x y\n1 2\n"), (Point{1, 2, 0}));
}

TEST_F(InputHeaders, UnknownNamesForAModelsValuesAreNotPassedOver) {
  EXPECT_EQ(speed_under("Ost Nord Tempo Dichte"), 3);
  EXPECT_TRUE(is_one_warning(warnings, {"m.txt:1", "title", "speed, optionally density"}));
  EXPECT_EQ(speed_under("x y rho slowness"), 4);
  EXPECT_TRUE(is_one_warning(warnings, {"m.txt:1", "column 4", "slowness"}));
}

TEST_F(InputHeaders, UnitsThatSuggestAFactorAreNamed) {
  for (const auto &[lines, unit] : {std::pair{"x (km) y (km) c rho", "x (km)"},
                                    {"# x y vp[km/s] rho", "km/s"},
                                    {"x y c rho_gcc", "gcc"},
                                    {"x y c rho(g/cm³)", "g/cm³"},
                                    {"x/ft y/ft c rho", "x/ft"},
                                    {"x y c rho\nkm km m/s kg/m3", "km"},
                                    {"# all lengths in kilometres", "kilometres"},
                                    {"# x y c rho (speeds in km/s)", "km/s"},
                                    {"# Units: µm\n# x y c rho", "µm"}}) {
    EXPECT_EQ(speed_under(lines), 3) << lines;
    EXPECT_TRUE(is_one_warning(warnings, {"m.txt:", unit, "not converted"})) << lines;
  }
  wavelet("time (ms),value\n0,0\n1,1\n");
  EXPECT_TRUE(is_one_warning(warnings, {"w.txt:1", "time (ms)"}));
  receiver("name, x (km), y (km)\nA, 1, 2\n");
  EXPECT_TRUE(is_one_warning(warnings, {"r.txt:1", "x (km)", "y (km)"}));

  speed_under("x_m y_m vp_ms rho(kg/m³)");
  EXPECT_EQ(warnings, Words{});
  receiver("x,y,offset (km)\n1,2,3\n");
  EXPECT_EQ(warnings, Words{});
}

} // namespace
} // namespace leapwave::input_tests
