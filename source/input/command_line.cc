#include <leapwave/input/command_line.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/input/keys.h>

#include <algorithm>
#include <iomanip>

namespace leapwave {
namespace {

using Action = CommandLine::Action;

struct Flag {
  std::string name, argument, meaning;
  Action action = Action::run;
};

const std::vector<Flag> flags{
    {"--set", "'Section/Key=value'", "change a parameter; may be repeated"},
    {"--output", "DIR", "write the results to DIR"},
    {"--resume", "", "continue the run or study in the output directory"},
    {"--validate", "", "check the input and the mesh, and write nothing", Action::validate},
    {"--study", "N", "run N times, halving cell size, step and tolerance"},
    {"--quiet", "", "print only warnings and errors"},
    {"--print-parameters", "", "print a commented parameter file", Action::print_parameters},
    {"--print-reference", "", "print the manual's page on all keys", Action::print_reference},
    {"--version", "", "print the version", Action::version},
    {"--help", "", "print this text", Action::help}};

[[noreturn]] void refuse(const std::string &problem) {
  throw InputError(problem + " See leapwave --help.");
}

const Flag &find_flag(const std::string &name) {
  std::vector<std::string> names;
  for (const Flag &flag : flags) {
    if (flag.name == name || (name == "-h" && flag.action == Action::help))
      return flag;
    names.push_back(flag.name);
  }
  const std::optional<std::string> near = near_name(name, names);
  refuse(concat("There is no option ", excerpt(name), ".",
                near ? concat(" Did you mean ", *near, "?") : ""));
}

int n_study_runs(const std::string &text) {
  constexpr Interval allowed{1, 20, false, true};
  const std::optional<double> n = parse_number(text);
  if (!n || !allowed.contains(*n))
    refuse(concat("--study ", excerpt(text), ": give ", allowed.description(), "."));
  return static_cast<int>(*n);
}

void apply_flag(CommandLine &line, const Flag &flag, const std::string &value) {
  if (flag.name == "--set")
    line.overrides.push_back(value);
  else if (flag.name == "--output")
    line.overrides.push_back("Output directory=" + value);
  else if (flag.name == "--study")
    line.n_study_runs = n_study_runs(value);
  else if (flag.name == "--resume")
    line.resume = true;
  else if (flag.name == "--quiet")
    line.quiet = true;
  else if (line.action == Action::run || line.action == flag.action || flag.action == Action::help)
    line.action = flag.action;
  else
    refuse(concat(flag.name, " and ", std::ranges::find(flags, line.action, &Flag::action)->name,
                  " do not go together."));
}

void check_combination(const CommandLine &line) {
  if ((line.action == Action::run || line.action == Action::validate) && line.case_file.empty())
    refuse("Name a parameter file, as in: leapwave case.prm.");
  if (line.action != Action::run && (line.resume || line.n_study_runs > 0))
    refuse(concat(line.resume ? "--resume" : "--study", " and ",
                  std::ranges::find(flags, line.action, &Flag::action)->name,
                  " do not go together."));
}

} // namespace

CommandLine parse_command_line(int argc, const char *const *argv) {
  CommandLine line;
  for (int i = 1; i < argc && line.action != Action::help; ++i) {
    const std::string word = argv[i];
    if (!word.starts_with('-')) {
      if (!line.case_file.empty())
        refuse(concat("There are two parameter files, \"", line.case_file.string(), "\" and \"",
                      word, "\". Give one, and put quotes around what holds blanks."));
      line.case_file = word;
      continue;
    }
    const std::size_t equals = word.find('=');
    const std::string name = word.substr(0, equals);
    const Flag &flag = find_flag(name);
    std::string value;
    if (equals != std::string::npos)
      value = word.substr(equals + 1);
    else if (!flag.argument.empty() && i + 1 < argc && !std::string(argv[i + 1]).starts_with("--"))
      value = argv[++i];
    if (flag.argument.empty() != value.empty())
      refuse(value.empty() ? concat(flag.name, " must be followed by ", flag.argument, ".")
                           : flag.name + " takes no value.");
    apply_flag(line, flag, value);
  }
  if (line.action != Action::help)
    check_combination(line);
  return line;
}

std::string help_text() {
  std::string text = "Usage: leapwave CASE.prm [OPTION]...\n"
                     "       mpirun -n RANKS leapwave CASE.prm [OPTION]...\n\n"
                     "Solves the wave equation with local time steps on a changing mesh, and "
                     "bounds the error.\n\n";
  for (const Flag &flag : flags)
    text +=
        concat("  ", std::left, std::setw(28), flag.name + " " + flag.argument, flag.meaning, "\n");
  return text +
         "\nExit status: 0 done, 2 bad input, 3 the run failed, 4 stopped by a signal after\n"
         "saving a checkpoint.\n";
}

std::string parameter_reference() {
  std::string text =
      "# Parameters\n\n"
      "Every key of a parameter file. On the command line a key is `--set 'Section/Key=value'`.\n"
      "[Input files](input-files.md) describes the syntax of files, formulas and tables.\n\n"
      "This page is the output of `leapwave --print-reference`; its source is "
      "`source/input/keys.cc`.\n";
  const Key *previous = nullptr;
  for (const Key &key : all_keys()) {
    if (previous == nullptr || key.section() != previous->section())
      text += concat("\n## ", key.section().empty() ? "Outside the subsections" : key.section(),
                     "\n\n| Key | Default | Takes | Meaning |\n|---|---|---|---|\n");
    previous = &key;
    text += concat("| ", key.name(), " | ",
                   key.default_value.empty() ? "" : concat('`', key.default_value, '`'), " | ",
                   key.description_of_values(), " | ", key.meaning, " |\n");
  }
  return text;
}

} // namespace leapwave
