#pragma once

#include <leapwave/input/expression.h>
#include <leapwave/input/formula.h>

namespace leapwave {

/// muParser's byte code for `tokens`. The names of `constants` are in lower case. Throws an
/// InputError, opened by `origin`, for unknown names and wrong calls.
Formula::Function compile(const Tokens &tokens, const Formula::Constants &constants, int dimension,
                          const std::string &origin);

/// The functions that a formula may call.
std::vector<std::string> function_names();

} // namespace leapwave
