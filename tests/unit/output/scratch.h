#pragma once

#include <leapwave/base/parallel.h>

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace leapwave {

/// A test with a directory that all ranks share.
class SharedScratch : public testing::Test {
protected:
  SharedScratch() {
    std::string name = std::filesystem::temp_directory_path() / "leapwave-XXXXXX";
    const bool made = parallel::is_root() && ::mkdtemp(name.data()) != nullptr;
    const std::vector<char> bytes = parallel::gather_bytes(name.data(), made ? name.size() : 0);
    directory = std::string(bytes.begin(), bytes.end());
  }
  ~SharedScratch() override {
    change([&] { std::filesystem::remove_all(directory); });
  }

  /// Rank 0 changes the directory while no rank reads it.
  static void change(const std::function<void()> &work) {
    parallel::any(false);
    parallel::on_root(work);
  }
  void put(const std::string &name, const std::string &text) const {
    change([&] { std::ofstream(directory / name, std::ios::binary) << text; });
  }
  std::string get(const std::string &name) const {
    std::ostringstream text;
    text << std::ifstream(directory / name, std::ios::binary).rdbuf();
    parallel::any(false);
    return text.str();
  }
  bool has(const std::string &name) const {
    parallel::any(false);
    return parallel::any(exists(directory / name));
  }

  std::filesystem::path directory;
};

/// The message of the `Error` that `work` throws.
template <typename Error>
std::string message_of(const std::function<void()> &work) {
  try {
    work();
  } catch (const Error &error) {
    return error.what();
  }
  return "nothing was thrown";
}

#define EXPECT_MENTIONS(text, word) EXPECT_PRED_FORMAT2(testing::IsSubstring, word, text)

} // namespace leapwave
