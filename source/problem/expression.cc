#include <leapwave/problem/expression.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/problem/limits.h>

#include <algorithm>
#include <array>
#include <span>

namespace leapwave {
namespace {

using Range = std::span<const std::string>;

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || c == '_';
}

bool is_operand(const std::string &token) {
  return is_digit(token[0]) || is_letter(token[0]);
}

bool ends_operand(const std::string &token) {
  return is_operand(token) || token == ")";
}

bool is_sign(const std::string &token) {
  return token == "-" || token == "+";
}

[[noreturn]] void refuse(const std::string &origin, const std::string &problem) {
  throw InputError(concat(origin, ": ", problem));
}

std::size_t number_length(std::string_view text) {
  const std::size_t mantissa = std::min(text.find_first_not_of("0123456789."), text.size());
  if (mantissa == text.size() || (text[mantissa] != 'e' && text[mantissa] != 'd'))
    return mantissa;
  std::size_t end = mantissa + 1;
  if (end < text.size() && (text[end] == '+' || text[end] == '-'))
    ++end;
  if (end == text.size() || !is_digit(text[end]))
    return mantissa;
  return std::min(text.find_first_not_of("0123456789", end), text.size());
}

std::string take_token(std::string_view &text, const std::string &origin) {
  static const std::vector<std::pair<std::string_view, std::string_view>> spellings{
      {"**", "^"},  {"&&", "&&"}, {"||", "||"}, {"&", "&&"}, {"|", "||"}, {"<=", "<="},
      {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"−", "-"},  {"–", "-"},  {"×", "*"},
      {"·", "*"},   {"≤", "<="},  {"≥", ">="},  {"π", "pi"}};
  const auto take = [&](std::size_t length) {
    std::string taken(text.substr(0, length));
    text.remove_prefix(taken.size());
    return taken;
  };
  if (is_digit(text[0]) || text[0] == '.') {
    const std::string written = take(number_length(text));
    const std::optional<double> value = parse_number(written);
    if (!value)
      refuse(origin, concat('"', excerpt(written), "\" is not a finite number."));
    return number_text(*value);
  }
  if (is_letter(text[0]))
    return take(text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789"));
  for (const auto &[written, meant] : spellings)
    if (text.starts_with(written)) {
      take(written.size());
      return std::string(meant);
    }
  if (text[0] == '=')
    refuse(origin, "a formula cannot assign with \"=\". Compare with \"==\".");
  if (std::string_view("+-*/^()<>?:,").find(text[0]) == std::string_view::npos)
    refuse(origin, concat("a formula cannot hold the first character of \"", excerpt(text), "\"."));
  return take(1);
}

/// muParser would also refuse most of these, but in terms of the text that it is given.
void check_order(const Tokens &tokens, const std::string &origin) {
  std::vector<bool> opened_by_call;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const std::string &token = tokens[i];
    const bool after_operand = i > 0 && ends_operand(tokens[i - 1]);
    const bool call = token == "(" && i > 0 && is_name(tokens[i - 1]);
    const bool starts_operand = is_operand(token) || token == "(";
    if (after_operand && starts_operand && !call)
      refuse(origin, concat("an operator such as * is missing between \"", excerpt(tokens[i - 1]),
                            "\" and \"", excerpt(token), "\"."));
    if (!after_operand && !starts_operand && !is_sign(token))
      refuse(origin, concat("a value is missing before \"", token, "\"."));
    if (token == "," && (opened_by_call.empty() || !opened_by_call.back()))
      refuse(origin, "a comma only separates a function's arguments. Write decimals with a point.");
    if (token == "(")
      opened_by_call.push_back(call);
    if (opened_by_call.size() > limits::formula_nesting)
      refuse(origin, concat("parentheses may be nested ", limits::formula_nesting, " deep."));
    if (token == ")") {
      if (opened_by_call.empty())
        refuse(origin, "a \")\" has no \"(\" before it.");
      opened_by_call.pop_back();
    }
  }
  if (tokens.empty())
    refuse(origin, "a value is missing.");
  if (!ends_operand(tokens.back()))
    refuse(origin, concat("a value is missing after \"", tokens.back(), "\"."));
  if (!opened_by_call.empty())
    refuse(origin, "a \"(\" is not closed. Add the \")\".");
}

bool is_comparison(const std::string &token) {
  return token[0] == '<' || token[0] == '>' || token == "==" || token == "!=";
}

bool ends_comparison(const std::string &token) {
  return token == "&&" || token == "||" || token == "?" || token == ":" || token == ",";
}

/// `signs` are the places of the comparisons between `start` and `end`.
[[noreturn]] void refuse_chain(const Tokens &tokens, std::size_t start,
                               std::vector<std::size_t> signs, std::size_t end,
                               const std::string &origin) {
  const auto part = [&](std::size_t from, std::size_t to) {
    return joined(
        {tokens.begin() + static_cast<long>(from), tokens.begin() + static_cast<long>(to)});
  };
  signs.push_back(end);
  std::string meant;
  for (std::size_t k = 0; k + 1 < signs.size(); start = signs[k++] + 1)
    meant += concat(k > 0 ? " && " : "", part(start, signs[k]), " ", tokens[signs[k]], " ",
                    part(signs[k] + 1, signs[k + 1]));
  refuse(origin, concat("comparisons cannot be chained, as the second would compare the 0 or 1 ",
                        "that the first gives. Join them with &&: \"", excerpt(meant), "\"."));
}

/// muParser reads a < x < b as (a < x) < b. The parentheses must be paired.
void check_comparisons(const Tokens &tokens, const std::string &origin) {
  struct Clause {
    std::size_t start = 0;
    std::vector<std::size_t> signs;
  };
  std::vector<Clause> open(1);
  const auto close = [&](std::size_t end) {
    if (open.back().signs.size() > 1)
      refuse_chain(tokens, open.back().start, open.back().signs, end, origin);
    open.pop_back();
  };
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (is_comparison(tokens[i]))
      open.back().signs.push_back(i);
    if (tokens[i] == ")" || ends_comparison(tokens[i]))
      close(i);
    if (tokens[i] == "(" || ends_comparison(tokens[i]))
      open.push_back({i + 1, {}});
  }
  close(tokens.size());
}

/// Finds the * and / outside parentheses, unless a weaker operator stands there.
std::optional<std::vector<std::size_t>> product_signs(Range tokens) {
  std::vector<std::size_t> places;
  int depth = 0;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    const std::string &token = tokens[i];
    depth += token == "(" ? 1 : token == ")" ? -1 : 0;
    const bool binary = i > 0 && ends_operand(tokens[i - 1]) && token != ")";
    if (depth > 0 || !binary || token == "^")
      continue;
    if (token != "*" && token != "/")
      return std::nullopt;
    places.push_back(i);
  }
  return places;
}

bool is_enclosed(Range tokens) {
  int depth = 0;
  for (const std::string &token : tokens.first(tokens.size() - 1))
    if ((depth += token == "(" ? 1 : token == ")" ? -1 : 0) == 0)
      return false;
  return tokens.size() > 2;
}

bool collect_factors(Range tokens, bool divides, std::pair<Tokens, Tokens> &factors) {
  if (Tokens factor(tokens.begin(), tokens.end()); !uses_time(factor) || !uses_space(factor)) {
    Tokens &product = uses_time(factor) ? factors.second : factors.first;
    if (factor.size() > 1) {
      factor.emplace(factor.begin(), "(");
      factor.emplace_back(")");
    }
    product.emplace_back(divides ? "/" : "*");
    product.insert(product.end(), factor.begin(), factor.end());
    return true;
  }
  auto signs = product_signs(tokens);
  if (!signs)
    return false;
  if (signs->empty()) {
    if (tokens[0] == "-")
      factors.first.insert(factors.first.end(), {"*", "(", "-", "1", ")"});
    if (is_sign(tokens[0]))
      return collect_factors(tokens.subspan(1), divides, factors);
    return is_enclosed(tokens) &&
           collect_factors(tokens.subspan(1, tokens.size() - 2), divides, factors);
  }
  signs->push_back(tokens.size());
  std::size_t start = 0;
  for (const std::size_t end : *signs) {
    const bool after_slash = start > 0 && tokens[start - 1] == "/";
    if (!collect_factors(tokens.subspan(start, end - start), divides != after_slash, factors))
      return false;
    start = end + 1;
  }
  return true;
}

} // namespace

Tokens tokenize(std::string_view expression, const std::string &origin) {
  if (expression.size() > limits::formula_length)
    refuse(origin, concat("the formula has ", expression.size(), " characters, and the limit is ",
                          limits::formula_length, ". Give long data as a table."));
  const std::string normal = normal_name(expression);
  Tokens tokens;
  for (std::string_view rest = trimmed(normal); !rest.empty(); rest = trimmed(rest)) {
    std::string token = take_token(rest, origin);
    // muParser takes no run of signs, as in "x - -1".
    if (is_sign(token) && !tokens.empty() && is_sign(tokens.back()))
      tokens.back() = token == tokens.back() ? "+" : "-";
    else
      tokens.push_back(std::move(token));
  }
  check_order(tokens, origin);
  check_comparisons(tokens, origin);
  return tokens;
}

bool is_name(std::string_view token) {
  return !token.empty() && is_letter(token[0]) &&
         std::ranges::all_of(token, [](char c) { return is_letter(c) || is_digit(c); });
}

bool uses_time(const Tokens &tokens) {
  return std::ranges::find(tokens, "t") != tokens.end();
}

bool may_be_discontinuous(const Tokens &tokens) {
  // With abs and a quotient, x/abs(x) is a sign.
  constexpr std::array names{"if", "floor", "ceil", "int", "rint", "sign", "mod", "atan2", "abs"};
  return std::ranges::any_of(tokens, [&](const std::string &token) {
    return token.find_first_of("<>=?&|") != std::string::npos ||
           std::ranges::count(names, token) > 0;
  });
}

bool uses_space(const Tokens &tokens) {
  return std::ranges::any_of(tokens, [](const std::string &token) {
    return token == "x" || token == "y" || token == "z";
  });
}

std::string joined(const Tokens &tokens) {
  std::string text;
  for (const std::string &token : tokens)
    text += token;
  return text;
}

std::optional<std::pair<Tokens, Tokens>> separate(const Tokens &tokens) {
  std::pair<Tokens, Tokens> factors{{"1"}, {"1"}};
  return collect_factors(tokens, false, factors) ? std::optional(factors) : std::nullopt;
}

} // namespace leapwave
