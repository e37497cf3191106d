#pragma once

#include <leapwave/base/point.h>

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace leapwave {

/// A formula evaluates a muParser expression or a C++ function of place and time. Copies are cheap.
class Formula {
public:
  using Constants = std::map<std::string, double>;
  using Function = std::function<double(const Point &, double)>;

  Formula(double constant = 0);

  /// `origin` opens every message, as in "case.prm:12: Equation/Source = sin(x". Bad syntax and
  /// unknown names throw an InputError here, not at the first evaluation.
  Formula(const std::string &expression, const Constants &constants, int dimension,
          const std::string &origin);

  Formula(Function function, bool depends_on_time, int dimension, const std::string &origin);

  /// A gridded model is smooth between these rising coordinates of each axis.
  using GridLines = std::array<std::vector<double>, 3>;
  Formula(Function model, std::shared_ptr<const GridLines> lines, int dimension,
          const std::string &origin);

  /// Makes a vector. It is evaluated by components, and the other queries cover them all.
  static Formula of_components(std::vector<Formula> components);
  /// A formula that is no vector stands for each component.
  const Formula &component(int number) const;
  int n_components() const;

  /// Throws an InputError with the place and time if the value is not finite.
  double operator()(const Point &point, double time = 0) const;

  bool depends_on_time() const;
  bool depends_on_space() const;
  bool is_zero() const;
  /// Returns false only if the formula is sure to be continuous.
  bool may_jump() const;
  /// Only a gridded model has grid lines.
  const GridLines *grid_lines() const;
  const std::string &origin() const;

  /// Returns the factors in space (first) and in time (second), if it is their product.
  std::optional<std::pair<Formula, Formula>> factors() const;

private:
  struct Evaluator;
  std::shared_ptr<const Evaluator> evaluator;
};

} // namespace leapwave
