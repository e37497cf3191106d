#pragma once

#include <leapwave/estimation/plug_in.h>
#include <leapwave/import/coarse_mesh.h>
#include <leapwave/leapwave.h>

#include <map>
#include <variant>

namespace leapwave {

struct FunctionKey;

/// This holds all that a program has said about a case.
struct Case::State {
  std::optional<std::filesystem::path> file;
  std::vector<std::string> overrides;
  std::map<const FunctionKey *, std::variant<Function, VectorFunction>> functions;
  std::function<void(const StepView &)> watcher;
  std::function<int(const CellView &)> rule;
  std::optional<CoarseMesh> mesh;
  PlugIn estimator;
  /// The estimator takes triangulations of this dimension.
  int estimator_dimension = 0;
  bool is_quiet = false;

  Summary run(bool resume) const;
};

} // namespace leapwave
