

#include <leapwave/base/format.h>
#include <leapwave/solver/strategies.h>

#include <iomanip>

namespace leapwave {
namespace {

constexpr const char *smooth_it =
    "Smooth it: let it rise and fall over about a period of the highest frequency that matters, as "
    "(1 + tanh((t - t0)/tau))/2 does, and let it begin after Start";

Abruptness of_wavelets(const PlacedShot &shot) {
  Abruptness worst;
  for (const PointSource &source : shot.given.sources)
    worst = {std::max(worst.jump, source.abruptness.jump),
             worst.has_corner || source.abruptness.has_corner};
  return worst;
}

std::string jump_text(const std::string &what, double jump) {
  return concat(what, " is abrupt: it jumps by ", std::setprecision(3), 100 * jump,
                "% of its peak, which excites frequencies that no mesh resolves. ", smooth_it);
}

} // namespace

std::string abrupt_data(const PlacedShot &shot) {
  // The same share counts for a wavelet that is under way at Start.
  constexpr double tolerated_jump = 1e-3;
  const Abruptness wavelets = of_wavelets(shot);
  if (wavelets.jump > tolerated_jump)
    return jump_text("the wavelet", wavelets.jump) + ".";
  if (shot.frequencies.boundary.jump > tolerated_jump)
    return jump_text("Boundary/Dirichlet value", shot.frequencies.boundary.jump) + ".";
  if (wavelets.has_corner && shot.settings.mesh_change.strategy != Strategy::prescribed)
    return concat("the wavelet is abrupt: it has a corner, so the error falls only slowly under "
                  "refinement. ",
                  smooth_it, ".");
  return {};
}

void refuse_jumps_beyond_the_tolerance(const PlacedShot &shot) {
  const SolverSettings &settings = shot.settings;
  // A Gaussian's own width limits the frequencies that it sends out.
  const double of_wavelets_alone = shot.given.source_width > 0 ? 0 : of_wavelets(shot).jump;
  const double of_values = shot.frequencies.boundary.jump;
  // The front of a jump carries an error of about its own size on any mesh.
  constexpr double margin = 2;
  if (std::max(of_wavelets_alone, of_values) > margin * settings.mesh_change.tolerance)
    settings.keys.refuse("Mesh change/Tolerance",
                         concat("this cannot be met, as ",
                                of_wavelets_alone > of_values
                                    ? jump_text("the wavelet", of_wavelets_alone)
                                    : jump_text("Boundary/Dirichlet value", of_values),
                                ". Or choose the mesh yourself, with Strategy = prescribed."));
}

} // namespace leapwave
