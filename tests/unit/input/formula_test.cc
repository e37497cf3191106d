#include "input_files.h"

#include <leapwave/problem/formula.h>
#include <leapwave/problem/limits.h>

#include <numbers>
#include <random>

namespace leapwave::input_tests {
namespace {

const Point place{0.3, -0.7, 1.1};
constexpr double moment = 0.9;

Formula formula(const std::string &expression, int dimension = 3) {
  return {expression, {{"Omega", 5}}, dimension, "origin"};
}

TEST(InputFormula, AgreesWithTheMathsLibrary) {
  const auto [x, y, z] = place;
  const std::vector<std::pair<std::string, double>> cases{
      {"PI", std::numbers::pi},
      {"SIN (X) * Cos(omega*T)", std::sin(x) * std::cos(5 * moment)},
      {"log(z) + log2(8) + log10(100)", std::log(z) + 5},
      {"-x^2", -x * x},
      {"-(x+1)^2", -(x + 1) * (x + 1)},
      {"2^3^2", 512},
      {"(z)^2^3", std::pow(z, 8)},
      {"2^(z)^2", std::pow(2, z * z)},
      {"x**3 − -1.5d1", x * x * x + 15},
      {"floor(y) + 10*ceil(x) + 100*int(-2.5)", -291},
      {"erf(x) + erfc(x) + pow(z, 3)", 1 + z * z * z},
      {"atan2(y, x)", std::atan2(y, x)},
      {"cot(x)*sec(x)/csc(x)", 1},
      {"mod(y, 0.5)", 0.3},
      {"min(x, y, z) + max(x, z) + avg(1, 2, 6) + sign(y)", y + z + 2},
      {"if(x > 0 && y > 0, 1, if(x > 0 || y > 0, 2, 3))", 2},
      {"(x > 0 & y > 0) + 2*(x > 0 | y > 0)", 2},
      {"(0.5 && 1) + 2*(0.5 || 0) + 4*(x && 1)", 7},
      {"1 || 0 && 0", 1},
      {"(x)^2 > 0 && -y > 0", 1},
      {"if(y > 0, sqrt(y), max(1, 2))", 2},
      {"y < 0 ? 4 : 5", 4}};
  for (const auto &[expression, value] : cases)
    EXPECT_NEAR(formula(expression)(place, moment), value, 1e-14 * std::abs(value)) << expression;
}

TEST(InputFormula, KnowsWhatItDependsOn) {
  EXPECT_TRUE(formula("omega - 5").is_zero());
  EXPECT_FALSE(formula("x").is_zero());
  EXPECT_FALSE(formula("exp(x)*tan(1)").depends_on_time());
  EXPECT_FALSE(formula("exp(t)*max(1, 2)").depends_on_space());
  EXPECT_TRUE(formula("z*t").depends_on_time() && formula("z*t").depends_on_space());
}

TEST(InputFormula, MistakesAreNamedAtOnce) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"sin(x", "not closed"},   {"x)", "no \"(\""},
      {"omga*t", "\"omega\""},   {"sine(x)", "\"sin\""},
      {"2x", "operator"},        {"x (1)", "operator"},
      {"1 2", "operator"},       {"0,5*x", "point"},
      {"sin(0,5)", "too many"},  {"pow(2)", "too few"},
      {"if(x, 1)", "three"},     {"if(x = 1, 1, 0)", "=="},
      {"x +", "missing after"},  {"* x", "missing before"},
      {"z", "Dimension is 2"},   {"sin", "parentheses"},
      {"rand(1)", "same value"}, {"1/0", "infinite"},
      {"x ? 1", "\":\""},        {"x²", "²"},
      {"", "missing"},           {"1.2.3", "1.2.3"},
      {"x ? (1 : 2)", "\":\""}};
  for (const auto &mistake : cases)
    EXPECT_TRUE(is_refused([&] { formula(mistake.first, 2); }, {"origin: ", mistake.second}))
        << mistake.first;
}

TEST(InputFormula, AChainOfComparisonsIsRefusedWithWhatItMeant) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"0.25 < x < 0.5", "\"0.25 < x && x < 0.5\""},
      {"if(1 >= abs(x - y) > 0, 2, 1)", "\"1 >= abs(x-y) && abs(x-y) > 0\""},
      {"t > 0 && (x == y == z)", "\"x == y && y == z\""},
      {"x ? 0 ≤ y < z != 1 : 2", "\"0 <= y && y < z && z != 1\""}};
  for (const auto &chain : cases)
    EXPECT_TRUE(is_refused([&] { formula(chain.first); }, {"origin: ", chain.second}));
  for (const char *sound : {"0 < x && x < 1", "(x < 1) == (y < 1)", "x < 1 ? y < 1 : z < 1",
                            "max(x < 1, y < 1) > 0", "x < if(y < 0, 1, 0)"})
    EXPECT_EQ(formula(sound)(place), 1) << sound;
}

TEST(InputFormula, AValueThatIsNotFiniteNamesPlaceAndTime) {
  const Formula root = formula("sqrt(x - t)", 2);
  EXPECT_EQ(root({4, 0, 0}, 0), 2);
  EXPECT_TRUE(is_refused([&] { root({1, 2, 0}, 3); }, {"origin", "(1, 2)", "t = 3", "NaN"}));
}

TEST(InputFormula, WorksUpToItsLimitsAndNoFurther) {
  std::string sum = "x", nested = "x";
  while (sum.size() + 2 <= limits::formula_length)
    sum += "+x";
  for (int depth = 0; depth < limits::formula_nesting; ++depth)
    nested = "if(x<0,0," + nested + "+1)";
  EXPECT_EQ(formula(sum)({1, 0, 0}), limits::formula_length / 2);
  EXPECT_EQ(formula(nested)({1, 0, 0}), limits::formula_nesting + 1);
  EXPECT_TRUE(is_refused([&] { formula(sum + "+x"); }, {"limit"}));
  EXPECT_TRUE(is_refused([&] { formula("(" + nested + ")"); }, {"nested"}));

  // What muParser is given may be longer than what was written.
  for (const std::string term : {"*x", "*x*t", "*(x)^2", "+1e3*x", "+if(x,1,0)"}) {
    std::string longest = "t";
    while (longest.size() + term.size() <= limits::formula_length)
      longest += term;
    EXPECT_GE(formula(longest)({1, 0, 0}, 1), 1) << term;
  }
}

TEST(InputFormula, ProductsAreSeparated) {
  for (const char *product :
       {"sin(x)*cos(t)", "-x/t*y", "2*(-(x*t))/(y/(1+t))", "x^-2*t", "x", "t"}) {
    const auto factors = formula(product).factors();
    ASSERT_TRUE(factors) << product;
    EXPECT_FALSE(factors->first.depends_on_time() || factors->second.depends_on_space());
    EXPECT_NEAR(factors->first(place) * factors->second({}, moment),
                formula(product)(place, moment), 1e-14);
  }
  for (const char *other : {"x*t + 1", "sin(x*t)", "x^t", "x < 1*t", "(x*t)^2", "(x)+(t)"})
    EXPECT_FALSE(formula(other).factors()) << other;
}

/// An expression, its value, and how tightly its outermost operator binds.
struct Term {
  std::string text;
  double value = 0;
  int binding = 4;

  std::string within(int least) const { return binding < least ? "(" + text + ")" : text; }
};

Term random_term(std::mt19937 &random, int depth) {
  const std::vector<Term> leaves{{"x", place[0]}, {"Y", place[1]}, {"t", moment}, {"1.5", 1.5}};
  if (depth == 0)
    return leaves[random() % leaves.size()];
  const Term a = random_term(random, depth - 1);
  const Term b = random_term(random, static_cast<int>(random() % depth));
  switch (random() % 10) {
  case 0:
    return {a.text + " + " + b.text, a.value + b.value, 1};
  case 1:
    return {a.text + "-" + b.within(2), a.value - b.value, 1};
  case 2:
    return {"-" + a.within(2), -a.value, 2};
  case 3:
    return {a.within(4) + "^2", a.value * a.value, 3};
  case 4:
    return {"cos(" + a.text + ")", std::cos(a.value)};
  case 5:
    return {"if(" + a.text + "<0.123," + b.text + ",2)", a.value < 0.123 ? b.value : 2};
  case 6:
    if (std::abs(b.value) > 0.1)
      return {a.within(2) + "/" + b.within(3), a.value / b.value, 2};
    [[fallthrough]];
  default:
    return {a.within(2) + "*" + b.within(2), a.value * b.value, 2};
  }
}

TEST(InputFormula, RandomExpressionsAndTheirFactorsHaveTheRightValue) {
  std::mt19937 random(7);
  int n_separated = 0;
  for (int i = 0; i < 3000; ++i) {
    const Term term = random_term(random, 1 + i % 5);
    const Formula read = formula(term.text);
    const double tolerance = 1e-9 * (1 + std::abs(term.value));
    ASSERT_NEAR(read(place, moment), term.value, tolerance) << term.text;
    if (const auto factors = read.factors()) {
      ASSERT_NEAR(factors->first(place) * factors->second({}, moment), term.value, tolerance)
          << term.text;
      n_separated += read.depends_on_space() && read.depends_on_time() ? 1 : 0;
    }
  }
  EXPECT_GT(n_separated, 200);
}

} // namespace
} // namespace leapwave::input_tests
