#pragma once

#include <leapwave/base/errors.h>

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>

namespace leapwave::input_tests {

/// A test with a folder of its own, whose name has a blank and an accent.
class WithFiles : public testing::Test {
protected:
  WithFiles() {
    std::string name = std::filesystem::temp_directory_path() / "leapwave entrée XXXXXX";
    if (::mkdtemp(name.data()) == nullptr)
      throw std::runtime_error("cannot create " + name);
    folder = name;
  }
  ~WithFiles() override { std::filesystem::remove_all(folder); }

  std::filesystem::path write(const std::string &name, const std::string &bytes) const {
    create_directories((folder / name).parent_path());
    std::filesystem::remove(folder / name);
    std::ofstream(folder / name, std::ios::binary) << bytes;
    return folder / name;
  }

  std::filesystem::path folder;
  /// For the readers to add to.
  mutable std::vector<std::string> warnings;
};

inline testing::AssertionResult is_one_warning(const std::vector<std::string> &warnings,
                                               const std::vector<std::string> &words) {
  if (warnings.size() != 1)
    return testing::AssertionFailure() << "the warnings are " << testing::PrintToString(warnings);
  for (const std::string &word : words)
    if (warnings[0].find(word) == std::string::npos)
      return testing::AssertionFailure() << "no \"" << word << "\" in: " << warnings[0];
  return testing::AssertionSuccess();
}

inline testing::AssertionResult is_refused(const std::function<void()> &work,
                                           const std::vector<std::string> &words) {
  try {
    work();
  } catch (const InputError &error) {
    for (const std::string &word : words)
      if (std::string(error.what()).find(word) == std::string::npos)
        return testing::AssertionFailure() << "no \"" << word << "\" in: " << error.what();
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "the input was accepted";
}

inline std::string replaced(std::string text, const std::string &old, const std::string &with) {
  for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + with.size()))
    text.replace(at, old.size(), with);
  return text;
}

/// The same text as various editors save it. Its only letter beyond ASCII may be ö.
inline std::vector<std::string> as_editors_save(const std::string &text) {
  const std::string latin = replaced(text, "ö", "\xF6");
  std::string little, big;
  for (const char c : replaced(latin, "\n", "\r\n")) {
    little += {c, '\0'};
    big += {'\0', c};
  }
  return {text,
          latin,
          "\xEF\xBB\xBF" + replaced(text, "\n", "\r\n"),
          replaced(text, "\n", "\r"),
          "\xFF\xFE" + little,
          "\xFE\xFF" + big,
          little,
          text.substr(0, text.size() - 1),
          replaced(text, "\n", "  \n\n")};
}

} // namespace leapwave::input_tests
