#include "input_files.h"

#include <leapwave/input/command_line.h>
#include <leapwave/input/keys.h>
#include <leapwave/input/text_file.h>

namespace leapwave::input_tests {
namespace {

CommandLine parse(std::vector<const char *> words) {
  words.insert(words.begin(), "leapwave");
  return parse_command_line(static_cast<int>(words.size()), words.data());
}

TEST(InputCommandLine, FlagsStandAnywhere) {
  const CommandLine line = parse({"--set", "Time/End=2", "a.prm", "--output=o", "--study", "3",
                                  "--quiet", "--set=Dimension=1"});
  EXPECT_EQ(line.action, CommandLine::Action::run);
  EXPECT_EQ(line.case_file, "a.prm");
  EXPECT_EQ(line.overrides,
            (std::vector<std::string>{"Time/End=2", "Output directory=o", "Dimension=1"}));
  EXPECT_EQ(line.n_study_runs, 3);
  EXPECT_TRUE(line.quiet && !line.resume);
  EXPECT_EQ(parse({"a.prm", "--validate"}).action, CommandLine::Action::validate);
  EXPECT_EQ(parse({"a.prm", "--resume", "-h"}).action, CommandLine::Action::help);
}

TEST(InputCommandLine, MistakesAreNamed) {
  EXPECT_TRUE(is_refused([] { parse({}); }, {"parameter file"}));
  EXPECT_TRUE(is_refused([] { parse({"a", "--resum"}); }, {"--resume?"}));
  EXPECT_TRUE(is_refused([] { parse({"a", "--set", "Equation/Wave", "speed=2"}); }, {"quotes"}));
  EXPECT_TRUE(is_refused([] { parse({"a", "--output", "--quiet"}); }, {"--output", "DIR"}));
  EXPECT_TRUE(is_refused([] { parse({"a", "--study", "0"}); }, {"--study 0"}));
  EXPECT_TRUE(is_refused([] { parse({"a", "--quiet=no"}); }, {"no value"}));
  EXPECT_TRUE(is_refused([] { parse({"a", "--frobnicate"}); }, {"--frobnicate. See"}));
  EXPECT_TRUE(is_refused([] { parse({"a", "--validate", "--resume"}); }, {"together"}));
  EXPECT_TRUE(is_refused([] { parse({"a", "--validate", "--version"}); }, {"together"}));
}

TEST(InputCommandLine, TheReferenceSaysWhatEveryKeyTakes) {
  for (const Key &key : all_keys())
    EXPECT_NE(key.description_of_values(), "") << key.full_name;
}

TEST(InputCommandLine, TheReferenceInTheManualIsCurrent) {
  EXPECT_EQ(read_text(LEAPWAVE_SOURCE_DIR "/docs/parameters.md"), parameter_reference())
      << "Run: build/leapwave --print-reference > docs/parameters.md";
}

} // namespace
} // namespace leapwave::input_tests
