#include "input_files.h"

#include <leapwave/base/format.h>
#include <leapwave/input/unused_keys.h>

namespace leapwave::input_tests {
namespace {

using Texts = std::vector<std::string>;

Texts operator+(Texts first, const Texts &second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

class InputDoubts : public WithFiles {
protected:
  static Texts warnings_of(const Texts &overrides) {
    return default_parameters(overrides).warnings;
  }

  std::string file_key(const std::string &key, const std::string &name,
                       const std::string &bytes) const {
    return key + "=" + write(name, bytes).string();
  }

  const Texts shot{"Sources/Positions=0.5, 0.5", "Sources/Frequency=5"};
};

TEST_F(InputDoubts, AKeyWithoutEffectIsNamed) {
  struct Case {
    std::string assignment;
    /// The key is idle beside the first, and has an effect once the second is added.
    Texts idle, cure;
  };
  const Texts ball{"Geometry/Shape=generator", "Geometry/Generator=hyper_ball"},
      formula{"Sources/Positions=0.5, 0.5", "Sources/Wavelet=formula", "Sources/Formula=t^4"};
  const std::string table = file_key("Sources/File", "w.txt", "0 0\n0.5 0\n1 1\n2 0\n");
  const std::vector<Case> cases{
      {table, formula, {}},
      {"Sources/Formula=t", {shot[0], "Sources/Wavelet=file", table}, {}},
      {"Sources/Frequency=5", formula + Texts{"Sources/Delay=0"}, {"Equation/Quality=50"}},
      {"Sources/Amplitude=2", {}, shot},
      {"Sources/Delay=1", {}, shot},
      {"Sources/Width=0.1", {}, shot},
      {"Sources/Wavelet=file", {}, {shot[0], table}},
      {"Geometry/Cells=3", ball, {"Geometry/Shape=box"}},
      {"Geometry/Upper corner=3", ball, {"Geometry/Shape=box"}},
      {"Geometry/Generator arguments=0, 0 : 1", {}, ball},
      {"Geometry/File=mesh.msh", ball, {}},
      {"Equation/Sampling=average", {}, {"Equation/Density=1 + x"}},
      {"Model grid/Outside=extend",
       {},
       {file_key("Equation/Wave speed file", "c.txt", "0 0 1\n0 1 1\n1 0 1\n1 1 1\n")}},
      {"Discretization/Initial data=ritz", {}, {"Equation/Initial velocity=x"}},
      {"Time/Steps per period=50", shot + Texts{"Time/Step=0.01"}, {"Time/Step=0"}},
      {"Time/Steps per period=50", shot + Texts{"Mesh change/Strategy=traces"}, {}},
      {"Time/Courant number=0.5",
       {"Time/Step=0.01", "Local time stepping/Form=off"},
       {"Time/Step=0"}},
      {"Local time stepping/Damping=0.1",
       {"Local time stepping/Form=off"},
       {"Local time stepping/Form=smooth"}},
      {"Local time stepping/Size threshold=0.6", {}, {"Local time stepping/Levels=size"}},
      {"Mesh change/Interval=5", {}, {"Mesh change/Level=x < t"}},
      {"Mesh change/Transfer=synchronized", {}, {"Mesh change/Strategy=tolerance"}},
      {"Mesh change/Tolerance=0.1", {}, {"Mesh change/Strategy=tolerance"}},
      {"Mesh change/Maximum level=3", shot, {"Mesh change/Points per wavelength=5"}},
      {"Error estimation/Bounds=both",
       {"Error estimation/Functional=off", "Time/Order=2"},
       {"Time/Order=auto"}}};
  for (const auto &[assignment, idle, cure] : cases) {
    const std::string key = assignment.substr(0, assignment.find('='));
    EXPECT_TRUE(is_one_warning(warnings_of(idle + Texts{assignment}), {key, "no effect"})) << key;
    if (!cure.empty()) {
      EXPECT_EQ(warnings_of(idle + cure + Texts{assignment}), Texts{}) << key;
    }
  }
}

TEST_F(InputDoubts, NeitherAnOverrideNorARunsOwnFileIsASlip) {
  const auto file =
      write("case.prm", "subsection Geometry\nset Cells = 3\nend\nsubsection Mesh "
                        "change\nset Strategy = tolerance\nset Tolerance = 0.1\nend\n");
  const Parameters run =
      read_parameters(file, {"Mesh change/Strategy=prescribed", "Geometry/Shape=generator",
                             "Geometry/Generator=hyper_ball"});
  EXPECT_EQ(run.warnings, Texts{});
  const auto record = write("out/parameters.prm", parameter_file_text(run));
  const Parameters again = read_parameters(record, {});
  EXPECT_EQ(again.warnings, Texts{});
  EXPECT_EQ(again.identity, run.identity);
  EXPECT_TRUE(is_one_warning(read_parameters(record, {"Mesh change/Tolerance=0.2"}).warnings,
                             {"Tolerance"}));

  const std::string printed =
      parameter_file_text(default_parameters({"Mesh change/Tolerance=0.2"}));
  EXPECT_TRUE(is_one_warning(read_parameters(write("parameters.prm", printed), {}).warnings,
                             {"Tolerance"}));
}

TEST_F(InputDoubts, AProgramMayGiveAKeyItsEffect) {
  Parameters read = default_parameters({"Mesh change/Interval=5", "Sources/Width=1"});
  withdraw_unused_key_warnings(read, "Mesh change/Level");
  EXPECT_TRUE(is_one_warning(read.warnings, {"Width"}));
}

TEST_F(InputDoubts, StationsAreComparedWithSpecfem3D) {
  const auto of_stations = [&](const std::string &rows, const Texts &more = {}) {
    return warnings_of(Texts{"Dimension=3", "Geometry/Lower corner=-600",
                             "Geometry/Upper corner=600",
                             file_key("Receivers/File", "STATIONS", rows)} +
                       more);
  };
  EXPECT_EQ(of_stations("A XX 1 2 600 510\n"), Texts{});
  EXPECT_TRUE(is_one_warning(of_stations("A XX 1 2 600 0\nB XX 1 2 0 510\n"),
                             {"surface", "1 station", "XX.B lies at z = -510", "put it at 90"}));
  EXPECT_TRUE(is_one_warning(
      of_stations("A XX 1 2 0 5\n", {"Geometry/Lower corner=0", "Geometry/Upper corner=1",
                                     "Geometry/Shape=generator", "Geometry/Generator=hyper_ball"}),
      {"surface", "Check that each elevation"}));
}

TEST_F(InputDoubts, ANetworkMayBeANumber) {
  const auto read = [&](const std::string &name, const std::string &rows) {
    return default_parameters({file_key("Receivers/File", name, rows)});
  };
  const Parameters named = read("STATIONS_ALL", "007 14 5 4 0 0\n");
  EXPECT_EQ(named.shot.receivers.at(0).name, "14.007");
  EXPECT_EQ(named.shot.receivers.at(0).position, (Point{5, 4, 0}));
  EXPECT_EQ(named.warnings, Texts{});
  EXPECT_TRUE(is_one_warning(read("r.txt", "A 14 5 4 0 0\n").warnings, {"14 as the network"}));
  EXPECT_TRUE(is_refused([&] { read("r.txt", "1 14 5 4 0 0\n"); }, {"6 columns"}));
  EXPECT_TRUE(is_refused([&] { read("STATIONS", "A 1.5 5 4 0 0\n"); }, {"6 columns"}));
}

TEST_F(InputDoubts, ZeroQualityInATomographyFileIsNoLoss) {
  const auto tomography = [&](const std::string &key, const std::string &on_the_right) {
    return file_key(key, "m.xyz",
                    concat("0 0 1 1\n1 1\n2 2\n3 3 1 1 1 1\n0 0 3 1 1 0 0\n0 1 3 1 1 0 0\n",
                           "1 0 3 1 1 ", on_the_right, "\n1 1 3 1 1 ", on_the_right, "\n"));
  };
  const Parameters read =
      default_parameters({"Equation/Physics=elastic", "Equation/Reference frequency=1",
                          tomography("Equation/Wave speed file", "80 40"),
                          tomography("Equation/Quality file", "80 40")});
  EXPECT_GE(read.medium.quality.value().everywhere({0, 0.5}), 1e9);
  EXPECT_GE(read.medium.shear_quality.value().everywhere({0, 0.5}), 1e9);
  EXPECT_EQ(read.medium.shear_quality.value().everywhere({1, 0.5}), 40);
  EXPECT_EQ(warnings_of({tomography("Equation/Wave speed file", "0 0.0")}), Texts{});
  EXPECT_TRUE(
      is_one_warning(warnings_of({tomography("Equation/Wave speed file", "0 40")}), {"Qs"}));
}

TEST_F(InputDoubts, ABinaryDensityInGramsIsNamed) {
  const std::array<float, 4> values{1.1F, 1.2F, 2.3F, 2.4F};
  const Texts model{file_key("Equation/Density file", "rho.bin",
                             {reinterpret_cast<const char *>(values.data()), sizeof values}),
                    "Model grid/Samples=2", "Model grid/Spacing=1"};
  const Texts rock = model + Texts{"Equation/Wave speed=1500 + 100*y"};
  EXPECT_TRUE(is_one_warning(warnings_of(rock), {"rho.bin", "Density scale = 1000"}));
  EXPECT_TRUE(is_one_warning(warnings_of(rock + Texts{"Model grid/Density scale=1e6"}), {"unit"}));
  EXPECT_EQ(warnings_of(rock + Texts{"Model grid/Density scale=1000"}), Texts{});
  EXPECT_EQ(warnings_of(model + Texts{"Equation/Wave speed=1.5"}), Texts{});
  EXPECT_EQ(warnings_of(model + Texts{"Equation/Wave speed=343", "Equation/Physics=acoustic"}),
            Texts{});
}

} // namespace
} // namespace leapwave::input_tests
