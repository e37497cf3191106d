#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace leapwave {

/// Tokens have one spelling: names are in lower case, and numbers in their shortest form.
using Tokens = std::vector<std::string>;

/// Throws an InputError, opened by `origin`, for stray characters, unpaired parentheses, missing
/// operators and operands, chained comparisons, and what passes the limits.
Tokens tokenize(std::string_view expression, const std::string &origin);

bool is_name(std::string_view token);
bool uses_time(const Tokens &tokens);
bool uses_space(const Tokens &tokens);
bool may_be_discontinuous(const Tokens &tokens);
std::string joined(const Tokens &tokens);

/// Returns the factors in space and in time, unless a factor depends on both.
std::optional<std::pair<Tokens, Tokens>> separate(const Tokens &tokens);

} // namespace leapwave
