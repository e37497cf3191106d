#include "input_files.h"

#include <leapwave/input/keys.h>
#include <leapwave/input/parameters.h>

#include <deal.II/base/parameter_handler.h>

namespace leapwave::input_tests {
namespace {

namespace fs = std::filesystem;
using InputParameterHandler = WithFiles;
using Values = std::map<std::string, std::string>;

Values as_deal_reads(const fs::path &file) {
  dealii::ParameterHandler handler;
  Values values;
  for (const Key &key : all_keys()) {
    if (!key.section().empty())
      handler.enter_subsection(key.section());
    handler.add_parameter(key.name(), values[key.full_name] = key.default_value);
    if (!key.section().empty())
      handler.leave_subsection();
  }
  std::ifstream stream(file);
  handler.parse_input(stream, file.string());
  for (const Key &key : all_keys())
    if (std::string &value = values[key.full_name]; key.kind == Key::Kind::path && !value.empty())
      value = (file.parent_path() / value).lexically_normal();
  values.erase("Output directory");
  return values;
}

Values values_of(const Parameters &parameters) {
  Values values;
  for (const auto &[key, setting] : parameters.settings)
    values[key] = setting.value;
  values.erase("Output directory");
  return values;
}

TEST_F(InputParameterHandler, ReadsEveryExampleAsWeDo) {
  std::vector<fs::path> files{write("defaults.prm", parameter_file_text(default_parameters({})))};
  for (const char *place : {"parameters", "docs/images"})
    for (const fs::path &file : fs::directory_iterator(fs::path(LEAPWAVE_SOURCE_DIR) / place))
      if (file.extension() == ".prm")
        files.push_back(file);
  EXPECT_GT(files.size(), 10U);
  for (const fs::path &file : files) {
    const Parameters read = read_parameters(file, {});
    EXPECT_EQ(values_of(read), as_deal_reads(file)) << file;
    EXPECT_EQ(read.warnings, std::vector<std::string>{}) << file;
  }
}

TEST_F(InputParameterHandler, AWarningIsGivenJustWhereTheTwoDiffer) {
  // Each with the line that is named, or 0.
  const std::vector<std::pair<std::string, int>> cases{
      {"# in C:\\runs\\\nset Neumann = 1\n", 3},
      {"set Absorbing = 2 # open \\  \nset Neumann = 1\n", 3},
      {"# one \\\n# two \\\nset Neumann = 1\n", 4},
      {"set Neumann = 1, \\ # and\n\n", 2},
      {"set Neumann = wall\\#1\n", 2},
      {"# in C:\\runs\\\n\nset Neumann = 1\n", 0},
      {"# one \\\n# two\nset Neumann = 1\n", 0},
      {"set Neumann = 1, \\\n   2 # both\n", 0},
      {"set Neumann = 1\\\n   2\\\n# no more\n", 0}};
  for (const auto &[lines, number] : cases) {
    const fs::path file = write("case.prm", "subsection Boundary\n" + lines + "end\n");
    const Parameters read = read_parameters(file, {});
    EXPECT_EQ(values_of(read) != as_deal_reads(file), number > 0) << lines;
    if (number == 0)
      EXPECT_TRUE(read.warnings.empty()) << lines;
    else
      EXPECT_TRUE(is_one_warning(read.warnings,
                                 {"case.prm:" + std::to_string(number), "ParameterHandler"}));
  }
}

TEST_F(InputParameterHandler, WouldIncludeAFileOfTheWorkingDirectory) {
  write("part.prm", "set Dimension = 3\n");
  write("case/part.prm", "set Dimension = 1\n");
  const fs::path file = write("case/main.prm", "include part.prm\n"), before = fs::current_path();
  fs::current_path(folder);
  const Parameters elsewhere = read_parameters(file, {});
  EXPECT_EQ(as_deal_reads(file).at("Dimension"), "3");
  fs::current_path(folder / "case");
  const Parameters beside = read_parameters(file, {});
  fs::current_path(before);
  EXPECT_EQ(elsewhere.dimension, 1);
  EXPECT_TRUE(is_one_warning(elsewhere.warnings, {"main.prm:1", "working directory"}));
  EXPECT_TRUE(beside.warnings.empty());
}

} // namespace
} // namespace leapwave::input_tests
