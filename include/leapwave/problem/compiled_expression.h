#pragma once

#include <leapwave/problem/expression.h>
#include <leapwave/problem/formula.h>

namespace leapwave {

/// The names of `constants` must be in lower case. Throws an InputError, opened by `origin`, for
/// unknown names and wrong calls.
Formula::Function compile(const Tokens &tokens, const Formula::Constants &constants, int dimension,
                          const std::string &origin);

std::vector<std::string> function_names();

} // namespace leapwave
