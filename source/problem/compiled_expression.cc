#include <leapwave/problem/compiled_expression.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>

#include <muParser.h>

#include <algorithm>
#include <numbers>
#include <numeric>

namespace leapwave {
namespace {

const std::map<std::string, double (*)(double)> unary_functions{
    {"sin", std::sin},
    {"cos", std::cos},
    {"tan", std::tan},
    {"asin", std::asin},
    {"acos", std::acos},
    {"atan", std::atan},
    {"sinh", std::sinh},
    {"cosh", std::cosh},
    {"tanh", std::tanh},
    {"asinh", std::asinh},
    {"acosh", std::acosh},
    {"atanh", std::atanh},
    {"exp", std::exp},
    {"log", std::log},
    {"ln", std::log},
    {"log2", std::log2},
    {"log10", std::log10},
    {"sqrt", std::sqrt},
    {"abs", std::fabs},
    {"erf", std::erf},
    {"erfc", std::erfc},
    {"floor", std::floor},
    {"ceil", std::ceil},
    {"int", std::round},
    {"rint", [](double a) { return std::floor(a + 0.5); }},
    {"sign", [](double a) { return a > 0 ? 1 : (a < 0 ? -1 : a); }},
    {"cot", [](double a) { return 1 / std::tan(a); }},
    {"sec", [](double a) { return 1 / std::cos(a); }},
    {"csc", [](double a) { return 1 / std::sin(a); }}};

const std::map<std::string, double (*)(double, double)> binary_functions{
    {"pow", std::pow}, {"atan2", std::atan2}, {"mod", [](double a, double b) {
                                                 return a - b * std::floor(a / b);
                                               }}};

double sum(const double *values, int n) {
  return std::accumulate(values, values + n, 0.0);
}

const std::map<std::string, double (*)(const double *, int)> list_functions{
    {"min", [](const double *values, int n) { return *std::min_element(values, values + n); }},
    {"max", [](const double *values, int n) { return *std::max_element(values, values + n); }},
    {"sum", sum},
    {"avg", [](const double *values, int n) { return sum(values, n) / n; }}};

/// muParser's own pi has only 13 digits in some builds.
const Formula::Constants built_in_constants{
    {"pi", std::numbers::pi}, {"_pi", std::numbers::pi}, {"_e", std::numbers::e}};

/// We square by a postfix operator, as muParser calls pow() for anything but a variable.
constexpr const char *square_operator = "'";

/// muParser's own && and || take a constant such as 0.5 for false.
constexpr const char *and_operator = "$", *or_operator = "#";

double both(double a, double b) {
  return a != 0 && b != 0 ? 1 : 0;
}

double either(double a, double b) {
  return a != 0 || b != 0 ? 1 : 0;
}

class Compiler {
public:
  Compiler(const Formula::Constants &constants, int dimension, const std::string &origin)
      : constants(constants), dimension(dimension), origin(origin) {}

  Formula::Function compile(const Tokens &tokens) {
    try {
      mu::Parser &parser = state->parser;
      parser.ClearFun();
      parser.ClearConst();
      parser.DefinePostfixOprt(
          square_operator, +[](double a) { return a * a; });
      parser.DefineOprt(and_operator, both, mu::prLAND, mu::oaLEFT, true);
      parser.DefineOprt(or_operator, either, mu::prLOR, mu::oaLEFT, true);
      for (std::size_t i = 0; i < tokens.size(); ++i)
        if (is_name(tokens[i]))
          define(tokens[i], i + 1 < tokens.size() && tokens[i + 1] == "(");
      parser.SetExpr(translated(tokens));
      parser.Eval(); // muParser reads the text at the first evaluation.
    } catch (const mu::ParserError &error) {
      refuse(explained(error));
    }
    return [state = state](const Point &point, double time) {
      state->point = point;
      state->time = time;
      return state->parser.Eval();
    };
  }

private:
  struct ParserState {
    mu::Parser parser;
    Point point{};
    double time = 0;
  };

  const Formula::Constants &constants;
  const int dimension;
  const std::string &origin;
  std::shared_ptr<ParserState> state = std::make_shared<ParserState>();

  [[noreturn]] void refuse(const std::string &problem) const {
    throw InputError(concat(origin, ": ", problem));
  }

  static std::string explained(const mu::ParserError &error) {
    switch (error.GetCode()) {
    case mu::ecTOO_MANY_PARAMS:
      return concat(error.GetToken(), "() has too many arguments. Write decimals with a point.");
    case mu::ecTOO_FEW_PARAMS:
      return concat(error.GetToken(), "() has too few arguments.");
    case mu::ecMISSING_ELSE_CLAUSE:
    case mu::ecMISPLACED_COLON:
      return "each \"?\" needs one \":\", as in x < 0 ? 1 : 2.";
    default:
      return concat("muParser cannot read the formula (", excerpt(error.GetMsg()), ").");
    }
  }

  void define(const std::string &name, bool called) {
    mu::Parser &parser = state->parser;
    const int axis = name.size() == 1 && name[0] >= 'x' ? name[0] - 'x' : -1;
    if (called)
      define_function(name);
    else if (name == "t")
      parser.DefineVar(name, &state->time);
    else if (axis >= 0 && axis < dimension)
      parser.DefineVar(name, &state->point[axis]);
    else if (axis >= 0 && dimension > 0)
      refuse(concat("there is no ", name, " when Dimension is ", dimension, "."));
    else if (axis >= 0)
      refuse(concat("this value cannot depend on ", name, "."));
    else if (constants.contains(name))
      parser.DefineConst(name, constants.at(name));
    else if (built_in_constants.contains(name))
      parser.DefineConst(name, built_in_constants.at(name));
    else
      refuse_name(name);
  }

  void define_function(const std::string &name) {
    const auto define_from = [&](const auto &functions) {
      if (functions.contains(name))
        state->parser.DefineFun(name, functions.at(name));
      return functions.contains(name);
    };
    if (name == "if" || define_from(unary_functions) || define_from(binary_functions) ||
        define_from(list_functions))
      return;
    if (name.starts_with("rand"))
      refuse("a formula must give the same value each time. Put random data in a table.");
    if (name.size() == 1 || constants.contains(name) || built_in_constants.contains(name))
      refuse(concat("an operator such as * is missing between \"", name, "\" and \"(\"."));
    refuse(concat("there is no function \"", excerpt(name), "\".",
                  suggestion(name, function_names()), " The functions are ",
                  list_of_names(function_names(), "and"), "."));
  }

  [[noreturn]] void refuse_name(const std::string &name) const {
    if (std::ranges::count(function_names(), name) > 0)
      refuse(concat("the function ", name, " needs its arguments in parentheses."));
    std::vector<std::string> known{"pi"};
    for (const auto &constant : constants)
      known.push_back(constant.first);
    for (int d = 0; d < dimension; ++d)
      known.emplace_back(1, "xyz"[d]);
    refuse(concat("the name \"", excerpt(name), "\" is unknown.", suggestion(name, known),
                  " Define new names in Equation/Constants."));
  }

  /// if() becomes "?:", which evaluates one branch only.
  std::string translated(const Tokens &tokens) const {
    constexpr int not_an_if = -1;
    std::vector<int> n_commas;
    std::string text;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const std::string &token = tokens[i];
      if (token == "if") {
        n_commas.push_back(0);
        text += "((";
        ++i;
      } else if (token == "," && n_commas.back() != not_an_if) {
        text += ++n_commas.back() == 1 ? ")?(" : "):(";
      } else if (token == ")") {
        if (n_commas.back() != not_an_if && n_commas.back() != 2)
          refuse("if() takes three arguments: if(condition, then, otherwise).");
        text += n_commas.back() == not_an_if ? ")" : "))";
        n_commas.pop_back();
      } else if (token == "^" && tokens[i - 1] == ")" && tokens[i + 1] == "2" &&
                 (i + 2 == tokens.size() || tokens[i + 2] != "^")) {
        text += square_operator;
        ++i;
      } else {
        if (token == "(")
          n_commas.push_back(not_an_if);
        text += token == "&&" ? and_operator : token == "||" ? or_operator : token;
      }
    }
    return text;
  }
};

} // namespace

Formula::Function compile(const Tokens &tokens, const Formula::Constants &constants, int dimension,
                          const std::string &origin) {
  return Compiler(constants, dimension, origin).compile(tokens);
}

std::vector<std::string> function_names() {
  std::vector<std::string> names{"if"};
  const auto add = [&](const auto &functions) {
    for (const auto &function : functions)
      names.push_back(function.first);
  };
  add(unary_functions);
  add(binary_functions);
  add(list_functions);
  return names;
}

} // namespace leapwave
