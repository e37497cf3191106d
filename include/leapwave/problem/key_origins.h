#pragma once

#include <leapwave/base/errors.h>
#include <map>
#include <memory>
#include <string>

namespace leapwave {

/// A module uses these origins to refuse a key without seeing the input.
class KeyOrigins {
public:
  /// Each text reads like "case.prm:12: Time/End = -1". Copies share the texts.
  using Texts = std::map<std::string, std::string>;
  explicit KeyOrigins(Texts texts = {}) : texts(std::make_shared<const Texts>(std::move(texts))) {}

  /// Throws an InputError that names the place, the key and its value, followed by `problem`.
  [[noreturn]] void refuse(const std::string &key, const std::string &problem) const {
    const auto found = texts->find(key);
    throw InputError((found != texts->end() ? found->second : key) + ": " + problem);
  }

private:
  std::shared_ptr<const Texts> texts;
};

} // namespace leapwave
