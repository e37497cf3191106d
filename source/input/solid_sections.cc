#include "sections.h"

#include <leapwave/base/format.h>

namespace leapwave {
namespace {

constexpr const char *physics_key = "Equation/Physics", *force_key = "Sources/Force",
                     *moment_key = "Sources/Moment tensor";

} // namespace

void check_physics(SettingReader &in) {
  const Parameters &parameters = in.parameters;
  if (parameters.is_elastic()) {
    if (parameters.dimension == 1)
      parameters.refuse(physics_key,
                        "this needs Dimension 2 or 3. In 1D the P and S waves are independent: run "
                        "each with Physics = shear and its own speed.");
    if (parameters.estimation.functional == FunctionalKind::kelly)
      parameters.refuse("Error estimation/Functional",
                        "kelly takes the jump of a gradient, and Physics = elastic needs that of "
                        "the traction. Choose residual or reconstruction.");
    return;
  }
  std::vector<std::string> keys{force_key, moment_key};
  for (const char *stem : {"Equation/Shear speed", "Equation/Shear quality"})
    for (const char *ending : {"", " by material", " file"})
      keys.push_back(concat(stem, ending));
  std::string unused;
  for (const std::string &key : keys) {
    if (!in.text(key).empty()) {
      // --set may turn a solid's file into that of a scalar wave.
      if (in.is_override(key) || !in.is_override(physics_key))
        parameters.refuse(
            key, "this is for a solid. Set Equation/Physics = elastic, or remove this key.");
      unused += concat(unused.empty() ? "" : ", ", key);
    }
    in.reset(key);
  }
  if (!unused.empty())
    in.parameters.warnings.push_back(concat("with Physics = ", in.text(physics_key),
                                            " the wave travels at the Wave speed, and these keys "
                                            "of a solid are not used: ",
                                            unused, "."));
}

void read_mechanisms(SettingReader &in) {
  Parameters &parameters = in.parameters;
  if (!parameters.is_elastic())
    return;
  std::vector<PointSource> &sources = parameters.shot.sources;
  const int dimension = parameters.dimension;
  if (in.text(force_key).empty() && in.text(moment_key).empty())
    parameters.refuse("Sources/Positions",
                      concat("with Physics = elastic a source needs a direction. Give ", force_key,
                             " or ", moment_key, "."));
  for (PointSource &source : sources)
    source.force = {};
  if (!in.text(force_key).empty())
    for (auto source = sources.begin();
         const auto &force :
         in.tuples(force_key, sources.size(), dimension == 2 ? "fx, fy" : "fx, fy, fz"))
      std::ranges::copy(force, source++->force.begin());
  if (!in.text(moment_key).empty())
    for (auto source = sources.begin();
         const auto &entries :
         in.tuples(moment_key, sources.size(),
                   dimension == 2 ? "xx, yy, xy" : "xx, yy, zz, xy, xz, yz")) {
      for (int i = 0; i < dimension; ++i)
        for (int j = 0; j < dimension; ++j)
          source->moment[i][j] = entries[i == j ? i : dimension + i + j - 1];
      ++source;
    }
  for (std::size_t i = 0; i < sources.size(); ++i)
    if (sources[i].force == Point{} && !sources[i].has_moment())
      parameters.warnings.push_back(
          concat("source ", i + 1, " has no effect, as its Force and Moment tensor are zero."));
}

} // namespace leapwave
