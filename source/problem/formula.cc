#include <leapwave/problem/formula.h>

#include <leapwave/problem/compiled_expression.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>

#include <algorithm>

namespace leapwave {

struct Formula::Evaluator {
  Function function;
  double constant = 0;
  bool in_space = false, in_time = false, may_jump = false;
  std::shared_ptr<const GridLines> grid_lines;
  int dimension = 0;
  std::string origin;
  /// These are set only for a product that depends on both place and time.
  std::shared_ptr<const Evaluator> space_factor, time_factor;
  /// Equal texts show that components share a factor in time. An empty one is unknown.
  std::string text;
  std::vector<Formula> components;

  static std::shared_ptr<Evaluator> of(const Tokens &tokens, const Constants &constants,
                                       int dimension, const std::string &origin) {
    auto made = std::make_shared<Evaluator>();
    made->function = compile(tokens, constants, dimension, origin);
    made->text = joined(tokens);
    made->in_space = uses_space(tokens);
    made->in_time = uses_time(tokens);
    made->may_jump = made->in_space && may_be_discontinuous(tokens);
    made->dimension = dimension;
    made->origin = origin;
    if (!made->in_space && !made->in_time) {
      made->constant = made->checked_value({}, 0);
      made->function = nullptr;
    }
    return made;
  }

  double checked_value(const Point &point, double time) const {
    const double value = function(point, time);
    if (!std::isfinite(value))
      refuse(value, point, time);
    return value;
  }

  [[noreturn]] void refuse(double value, const Point &point, double time) const {
    throw InputError(concat(origin, ": the value",
                            in_space ? " at " + to_text(point, dimension) : "",
                            in_time ? concat(" at t = ", time) : "", " is ",
                            std::isnan(value) ? "not a number (NaN)" : "infinite",
                            ". Look for a division by zero, or a root or logarithm of a negative "
                            "number, and guard it with if()."));
  }
};

Formula::Formula(double constant) {
  auto made = std::make_shared<Evaluator>();
  made->constant = constant;
  made->origin = number_text(constant);
  evaluator = made;
}

Formula::Formula(const std::string &expression, const Constants &constants, int dimension,
                 const std::string &origin) {
  if (const std::optional<double> number = parse_number(expression)) {
    auto made = std::make_shared<Evaluator>();
    made->constant = *number;
    made->origin = origin;
    evaluator = made;
    return;
  }
  Constants in_lower_case;
  for (const auto &[name, value] : constants)
    in_lower_case[normal_name(name)] = value;
  const Tokens tokens = tokenize(expression, origin);
  const auto made = Evaluator::of(tokens, in_lower_case, dimension, origin);
  if (made->in_space && made->in_time)
    if (const auto parts = separate(tokens)) {
      made->space_factor = Evaluator::of(parts->first, in_lower_case, dimension, origin);
      made->time_factor = Evaluator::of(parts->second, in_lower_case, dimension, origin);
    }
  evaluator = made;
}

Formula::Formula(Function function, bool depends_on_time, int dimension,
                 const std::string &origin) {
  auto made = std::make_shared<Evaluator>();
  made->function = std::move(function);
  made->in_space = dimension > 0;
  made->in_time = depends_on_time;
  made->may_jump = true;
  made->dimension = dimension;
  made->origin = origin;
  evaluator = made;
}

Formula::Formula(Function model, std::shared_ptr<const GridLines> lines, int dimension,
                 const std::string &origin) {
  auto made = std::make_shared<Evaluator>();
  made->function = std::move(model);
  made->in_space = true;
  made->grid_lines = std::move(lines);
  made->dimension = dimension;
  made->origin = origin;
  evaluator = made;
}

Formula Formula::of_components(std::vector<Formula> components) {
  auto made = std::make_shared<Evaluator>();
  made->in_space = std::ranges::any_of(components, &Formula::depends_on_space);
  made->in_time = std::ranges::any_of(components, &Formula::depends_on_time);
  made->may_jump = std::ranges::any_of(components, &Formula::may_jump);
  made->origin = components[0].origin();
  if (!std::ranges::all_of(components, &Formula::is_zero))
    made->components = std::move(components);
  Formula vector;
  vector.evaluator = made;
  return vector;
}

const Formula &Formula::component(int number) const {
  return evaluator->components.empty() ? *this : evaluator->components[number];
}

int Formula::n_components() const {
  return std::max(1, static_cast<int>(evaluator->components.size()));
}

bool Formula::may_jump() const {
  return evaluator->may_jump;
}

const Formula::GridLines *Formula::grid_lines() const {
  return evaluator->grid_lines.get();
}

double Formula::operator()(const Point &point, double time) const {
  LEAPWAVE_ASSERT(evaluator->components.empty(), "a vector is evaluated by its components");
  return evaluator->function ? evaluator->checked_value(point, time) : evaluator->constant;
}

bool Formula::depends_on_time() const {
  return evaluator->in_time;
}

bool Formula::depends_on_space() const {
  return evaluator->in_space;
}

bool Formula::is_zero() const {
  return !evaluator->function && evaluator->constant == 0 && evaluator->components.empty();
}

const std::string &Formula::origin() const {
  return evaluator->origin;
}

std::optional<std::pair<Formula, Formula>> Formula::factors() const {
  if (!depends_on_time())
    return std::pair(*this, Formula(1));
  if (!evaluator->components.empty()) {
    std::vector<Formula> shapes;
    std::optional<Formula> signal;
    for (const Formula &own : evaluator->components) {
      const auto parts = own.factors();
      if (!parts)
        return std::nullopt;
      shapes.push_back(parts->first);
      if (own.is_zero())
        continue;
      const std::string &text = parts->second.evaluator->text;
      if (signal && (text.empty() || text != signal->evaluator->text))
        return std::nullopt;
      signal = parts->second;
    }
    return std::pair(of_components(std::move(shapes)), *signal);
  }
  if (!depends_on_space())
    return std::pair(Formula(1), *this);
  if (!evaluator->space_factor)
    return std::nullopt;
  std::pair<Formula, Formula> parts(*this, *this);
  parts.first.evaluator = evaluator->space_factor;
  parts.second.evaluator = evaluator->time_factor;
  return parts;
}

} // namespace leapwave
