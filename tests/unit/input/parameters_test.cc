#include "input_files.h"

#include <leapwave/input/keys.h>
#include <leapwave/input/parameters.h>
#include <leapwave/problem/limits.h>

#include <algorithm>

namespace leapwave::input_tests {
namespace {

using InputParameters = WithFiles;

const std::string sample = R"(# Höhe
set Dimension = 3
subsection Geometry
  set Upper corner = 2, 2*b, 4
  set Cells = 4 6 8   # blanks do too
end
subsection Equation
  set Constants = b = 1.5; w = max(b, 2)*pi
  set Wave speed by material = Rock: 3 + z; 2: x < 0 ? 1 : 2
  set Source = sin(w*t) \
               * x
  set Physics = Acoustic
end
subsection Boundary
  set Absorbing = xmin, "far, away"; 5
end
subsection Sources
  set Positions = 0, 0, 0; (1, 1, b)
  set Frequency = 2, 4
end
subsection Time
  set End = 2*b
end
)";

TEST_F(InputParameters, AFileIsReadIntoItsValues) {
  const Parameters read = read_parameters(write("my case.prm", sample), {});
  EXPECT_EQ(read.output_directory, std::filesystem::current_path() / "output/my case");
  EXPECT_EQ(read.geometry.upper, (Point{2, 3, 4}));
  EXPECT_EQ(read.geometry.cells, (std::array<long, 3>{4, 6, 8}));
  EXPECT_EQ(read.medium.physics, PhysicsKind::acoustic);
  EXPECT_NEAR(read.shot.source({3, 0, 0}, 0.25), 3, 1e-14);
  const auto &materials = read.medium.wave_speed.by_material;
  ASSERT_EQ(materials.size(), 2U);
  EXPECT_EQ(materials[0].first, "Rock");
  EXPECT_EQ(materials[1].second({-1, 0, 0}), 1);
  EXPECT_EQ(read.boundary.absorbing, (std::vector<std::string>{"xmin", "far, away", "5"}));
  ASSERT_EQ(read.shot.sources.size(), 2U);
  EXPECT_EQ(read.shot.sources[1].position, (Point{1, 1, 1.5}));
  EXPECT_EQ(read.shot.sources[1].signal({}, 1.2 / 4), 1);
  EXPECT_EQ(read.time.end, 3);
  EXPECT_TRUE(is_refused([&] { read.refuse("Time/End", "why."); },
                         {"my case.prm:22: Time/End = 2*b: why."}));
}

TEST_F(InputParameters, ChoicesReachTheirEnumerations) {
  const Parameters read = default_parameters(
      {"Boundary/Default=absorbing", "Discretization/Initial data=ritz",
       "Local time stepping/Form=published", "Local time stepping/Levels=size",
       "Mesh change/Strategy=tolerance", "Mesh change/Transfer=staggered",
       "Error estimation/Functional=reconstruction", "Error estimation/Bounds=published"});
  EXPECT_EQ(read.boundary.fallback, BoundaryKind::absorbing);
  EXPECT_EQ(read.initial_data.rule, InitialData::ritz);
  EXPECT_EQ(read.local_steps.form, Form::published);
  EXPECT_EQ(read.local_steps.rule, LevelRule::size);
  EXPECT_EQ(read.mesh_change.strategy, Strategy::tolerance);
  EXPECT_EQ(read.mesh_change.transfer, TransferKind::staggered);
  EXPECT_EQ(read.estimation.functional, FunctionalKind::reconstruction);
  EXPECT_TRUE(read.estimation.published && !read.estimation.sharp);
}

TEST_F(InputParameters, TheWayAFileIsSavedDoesNotMatter) {
  const auto identity = read_parameters(write("clean.prm", sample), {}).identity;
  std::vector<std::string> forms = as_editors_save(replaced(sample, "\\\n", ""));
  forms.push_back(replaced(sample, " ", "\t"));
  forms.push_back(replaced(sample, "set ", "set\u00A0"));
  for (const auto change : {::tolower, ::toupper})
    std::ranges::transform(sample, std::back_inserter(forms.emplace_back()),
                           [&](unsigned char c) { return static_cast<char>(change(c)); });
  for (const std::string &form : forms)
    EXPECT_EQ(read_parameters(write("other.prm", form), {}).identity, identity) << form;
}

TEST_F(InputParameters, ThePrintedFileRepeatsTheRunFromElsewhere) {
  write("data/#1.txt", "A 0.5 0.5 0.5\n");
  const auto file =
      write("case.prm", sample + "subsection Receivers\nset File = data\\\\#1.txt\nend");
  const Parameters first = read_parameters(file, {"Boundary/Neumann=odd\\", "Time/End=7"});
  const Parameters second = read_parameters(write("far/again.prm", parameter_file_text(first)), {});
  EXPECT_EQ(second.shot.receivers.size(), 1U);
  EXPECT_EQ(second.identity, first.identity);
  for (const Key &key : all_keys())
    EXPECT_EQ(second.settings.at(key.full_name).value, first.settings.at(key.full_name).value);

  const Parameters defaults = default_parameters({});
  EXPECT_EQ(read_parameters(write("defaults.prm", parameter_file_text(defaults)), {}).identity,
            defaults.identity);
}

TEST_F(InputParameters, ABackslashOnTheCommandLineIsPartOfTheName) {
  EXPECT_EQ(default_parameters({"Output directory=a\\b"}).output_directory.filename(), "a\\b");
}

TEST_F(InputParameters, TheLastOverrideWinsAndMayClearAKey) {
  const auto file = write("case.prm", sample);
  const Parameters read = read_parameters(
      file, {"time/end=5", " Time / End = 6", "Equation/Exact velocity=x",
             "Equation/Exact velocity=", "Equation/Wave speed=1", "Sources/Positions="});
  EXPECT_EQ(read.time.end, 6);
  EXPECT_FALSE(read.shot.exact_velocity);
  EXPECT_TRUE(read.medium.wave_speed.by_material.empty() && read.shot.sources.empty());
  EXPECT_EQ(read_parameters(write("again.prm", parameter_file_text(read)), {}).identity,
            read.identity);
}

TEST_F(InputParameters, IncludedFilesNameFilesBesideThemselves) {
  write("parts/r.csv", "1,2\n");
  write("parts/a.prm", "set File = r.csv\n");
  const auto file = write("case.prm", "subsection Receivers\ninclude parts/a.prm\nend\n");
  EXPECT_EQ(read_parameters(file, {}).shot.receivers.at(0).position, (Point{1, 2, 0}));
}

TEST_F(InputParameters, IdentityFollowsTheProblemAlone) {
  const std::string receivers = "Receivers/File=" + write("r.txt", "0 0\n").string();
  const auto identity = default_parameters({receivers, "Equation/Source=2*x"}).identity;
  EXPECT_EQ(
      default_parameters({"Receivers/File=" + write("moved.txt", "0 0\n").string(),
                          "Equation/Source=2.0 * X", "Time/End=9", "Output/Snapshots=0",
                          "Checkpoint/Interval=5", "Output directory=b", "Geometry/Cells=8,8"})
          .identity,
      identity);
  write("r.txt", "0 1\n");
  EXPECT_NE(default_parameters({receivers, "Equation/Source=2*x"}).identity, identity);
}

TEST_F(InputParameters, EveryNumberFormulaAndChoiceCountsInTheIdentity) {
  const std::string model =
      write("m.bin", std::string("\0\0\x80?\0\0\x80?\0\0\x80?\0\0\x80?", 16)).string();
  const std::vector<std::string> base{"Sources/Positions=0,0", "Sources/Frequency=1",
                                      "Mesh change/Points per wavelength=4",
                                      "Receivers/Positions=0,0"};

  for (const Key &key : all_keys()) {
    const std::string &name = key.full_name;
    if (key.kind == Key::Kind::text || key.kind == Key::Kind::path || name == "Dimension" ||
        name == "Geometry/Shape" || name == "Sources/Wavelet" || name == "Sources/Formula")
      continue;
    std::vector<std::string> overrides = base;
    if (key.section() == "Model grid")
      overrides.insert(overrides.end(),
                       {"Equation/Wave speed file=" + model, "Equation/Density file=" + model,
                        "Model grid/Samples=2", "Model grid/Spacing=1"});
    if (name.starts_with("Equation/Shear"))
      overrides.insert(overrides.end(), {"Equation/Physics=elastic", "Equation/Shear speed=0.4",
                                         "Equation/Quality=9", "Sources/Force=0,1"});
    const auto identity = default_parameters(overrides).identity;
    std::string value = key.choices.empty() ? key.interval.whole ? "3" : "0.5" : key.choices[1];
    if (key.choices.empty() && !key.interval.contains(std::stod(value)))
      value = key.interval.whole ? "1" : "7.5";
    overrides.push_back(name + "=" + value);
    const bool may_change = name == "Time/End" || name == "Time/Skip quiet cells" ||
                            key.section() == "Output" || key.section() == "Checkpoint";
    EXPECT_EQ(default_parameters(overrides).identity == identity, may_change) << name;
  }
}

TEST_F(InputParameters, WrongValuesAreNamed) {
  const std::vector<std::vector<std::string>> cases{
      {"Discretization/Degre=2", "\"Degre\"", "Discretization/Degree"},
      {"Degree=2", "Discretization/Degree"},
      {"Discretisation/Degree=2", "\"Discretization\""},
      {"Time/Colour=4", "in Time. The keys in Time are"},
      {"Physik/Degree=2", "\"Physik\". The subsections are"},
      {"Equation/Source=w", "\"w\" is unknown. Define"},
      {"Equation/Source=bessel(x)", "\"bessel\". The functions are"},
      {"Time/End", "no \"=\""},
      {"Discretization/Degree=2.5", "--set: Discretization/Degree = 2.5", "from 1 to 6"},
      {"Time/End=-1", "Time/End = -1", "Start"},
      {"Time/End=0,5", "point"},
      {"Time/End=2 s", "Time/End = 2 s"},
      {"Time/End=t", "cannot depend on t"},
      {"Time/End=", "Time/End is empty"},
      {"Time/Step=1e-12", "limit"},
      {"Time/Courant number=0", "above 0"},
      {"Boundary/Default=free", "dirichlet, neumann or absorbing"},
      {"Geometry/Cells=1,2,3", "3 values"},
      {"Geometry/Lower corner=0,1", "Upper corner = 1 (the default)", "its y"},
      {"Geometry/File=a.msh", "no effect", "Shape = file"},
      {"Geometry/Shape=file", "Geometry/File"},
      {"Equation/Wave speed=1+t", "cannot depend on t"},
      {"Equation/Density=0", "positive"},
      {"Equation/Density by material=a: 1, b: 2", "semicolons"},
      {"Equation/Density by material=a: 1; a: 2", "twice"},
      {"Equation/Wave speed file=nowhere.csv", "nowhere.csv", "no such file"},
      {"Equation/Constants=T=2", "\"t\" is taken"},
      {"Equation/Constants=a=b, b=1", "\"b\" is unknown"},
      {"Equation/Constants=a=0,5", "point"},
      {"Sources/Positions=0,0", "Sources/Frequency"},
      {"Sources/Frequency=5", "Sources/Positions"},
      {"Receivers/Positions=0,0; 1,1,1", "point 2", "3 coordinates"},
      {"Receivers/Positions=A: 0,0; A: 1,1", "both called \"A\""}};
  for (const auto &words : cases)
    EXPECT_TRUE(
        is_refused([&] { default_parameters({words[0]}); }, {words.begin() + 1, words.end()}))
        << words[0];
  EXPECT_TRUE(is_refused(
      [] {
        default_parameters({"Equation/Density=2", "Equation/Density by material=a: 1"});
      },
      {"Keep one"}));
}

TEST_F(InputParameters, WrongLinesAreNamed) {
  const std::vector<std::vector<std::string>> cases{
      {"\n\nDimension = 2\n", "bad.prm:3", "set KEY = VALUE"},
      {"subsection Time\nset Ende = 1\nend\n", "bad.prm:2", "Time/End"},
      {"subsection Time\nset End = \\\n 1\nset Step = x\nend\n", "bad.prm:4", "Step = x"},
      {"\nsubsection Time\n", "bad.prm:2", "not closed"},
      {"subsection Time\nsubsection Output\n", "bad.prm:2", "still open"},
      {"end\n", "bad.prm:1", "closes no"},
      {"include bad.prm\n", "itself"},
      {"include none.prm\n", "bad.prm:1", "none.prm"},
      {"", "bad.prm sets no parameter"}};
  for (const auto &words : cases)
    EXPECT_TRUE(is_refused([&] { read_parameters(write("bad.prm", words[0]), {}); },
                           {words.begin() + 1, words.end()}))
        << words[0];
}

TEST_F(InputParameters, OversizedFilesAreRefusedUnread) {
  const auto file = write("huge", "");
  resize_file(file, limits::model_file_bytes + 1);
  EXPECT_TRUE(is_refused([&] { read_parameters(file, {}); }, {"limit"}));
  for (const std::string key : {"Receivers/File=", "Equation/Wave speed file="})
    EXPECT_TRUE(is_refused([&] { default_parameters({key + file.string()}); }, {"limit"}));
}

} // namespace
} // namespace leapwave::input_tests
