#include <leapwave/base/assertion.h>

#include <cstdlib>
#include <iostream>

namespace leapwave {

void fail_assertion(const char *condition, const char *meaning, const char *file, int line) {
  std::cerr << file << ':' << line << ": it should hold that " << meaning << ", but " << condition
            << " is false." << std::endl;
  std::abort();
}

} // namespace leapwave
