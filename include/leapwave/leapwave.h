#pragma once

#include <leapwave/base/errors.h>
#include <leapwave/base/figures.h>
#include <leapwave/base/point.h>

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace leapwave {

// This header, the three that it includes and leapwave/deal.h are leapwave's whole public
// interface.

struct Moment;
/// The way in for leapwave/deal.h.
struct DealAccess;

/// Starts MPI unless the program already has, and ends what it started. One must exist while a
/// Case runs. All ranks of MPI_COMM_WORLD take part in every run.
class Session {
public:
  Session(int &argc, char **&argv);
  ~Session();

  int rank() const;
  int n_ranks() const;

private:
  struct State;
  std::unique_ptr<State> state;
};

/// A run at one of its steps. It is valid only during the call that receives it.
class StepView {
public:
  explicit StepView(const Moment &moment) : moment(moment) {}

  long step() const;
  double time() const;
  double time_step() const;
  long n_dofs() const;

  /// All ranks must ask for these together. A point outside the mesh throws an InputError.
  double energy() const;
  double displacement_at(const Point &point) const;
  double velocity_at(const Point &point) const;
  /// With Physics = elastic, for which the two above throw an InputError. A scalar wave is the
  /// first component.
  Point displacement_vector_at(const Point &point) const;
  Point velocity_vector_at(const Point &point) const;

private:
  friend DealAccess;
  const Moment &moment;
};

/// A cell of the present mesh, as a marking rule sees it.
struct CellView {
  double time = 0;
  Point centre{};
  double diameter = 0;
  /// Counted from the base mesh.
  int level = 0;
  /// The estimated error of the displacement on this cell, in the energy norm.
  double indicator = 0;
  /// The solution's energy norm on this cell, and on the whole mesh.
  double norm = 0, total_norm = 0;
};

/// A problem, and how to solve it.
class Case {
public:
  using Function = std::function<double(const Point &point, double time)>;
  using VectorFunction = std::function<Point(const Point &point, double time)>;

  /// From the defaults, or from a parameter file.
  Case();
  explicit Case(const std::filesystem::path &parameter_file);
  Case(const Case &other);
  Case &operator=(const Case &other);
  ~Case();

  /// As --set does, with a key such as "Time/End". Mistakes show when the case runs.
  Case &set(const std::string &key, const std::string &value);
  Case &set(const std::string &key, double value);
  /// Replaces the formula of a key in the section Equation, of Boundary/Dirichlet value or of
  /// Mesh change/Level. Throws an InputError for another key.
  Case &set(const std::string &key, Function function);
  /// Likewise for a key that holds u, v or f, with Physics = elastic.
  Case &set_vector(const std::string &key, VectorFunction function);

  /// Called on all ranks at the start and after each step, also for steps that an adaptive run
  /// later repeats.
  Case &watch(std::function<void(const StepView &)> watcher);
  /// The level that each cell's place is to have, asked every Mesh change/Interval steps. It needs
  /// Strategy = prescribed, and Level is then the least level.
  Case &mark(std::function<int(const CellView &)> rule);
  /// Prints nothing but warnings.
  Case &quiet(bool is_quiet = true);

  /// Writes the same files as the program. Throws an InputError or a RunError on all ranks.
  Summary run() const;
  Summary resume() const;

private:
  friend DealAccess;
  struct State;
  std::unique_ptr<State> state;
};

} // namespace leapwave
