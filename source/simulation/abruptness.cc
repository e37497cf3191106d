// The doubts about data that no mesh resolves.
#include <leapwave/simulation/doubts.h>

#include <leapwave/base/format.h>
#include <leapwave/simulation/bookkeeper.h>

#include <iomanip>
#include <numbers>

namespace leapwave {
namespace {

constexpr const char *smooth_it =
    "Smooth it: let it rise and fall over about a period of the highest frequency that matters, as "
    "(1 + tanh((t - t0)/tau))/2 does, and let it begin after Start";

Abruptness of_wavelets(const Parameters &parameters) {
  Abruptness worst;
  for (const PointSource &source : parameters.sources)
    worst = {std::max(worst.jump, source.abruptness.jump),
             worst.has_corner || source.abruptness.has_corner};
  return worst;
}

std::string jump_text(const std::string &what, double jump) {
  return concat(what, " is abrupt: it jumps by ", std::setprecision(3), 100 * jump,
                "% of its peak, which excites frequencies that no mesh resolves. ", smooth_it);
}

} // namespace

std::string abrupt_data(const Model &model) {
  // As for a wavelet that is under way at Start.
  constexpr double tolerated_jump = 1e-3;
  const Abruptness wavelets = of_wavelets(model.parameters);
  if (wavelets.jump > tolerated_jump)
    return jump_text("the wavelet", wavelets.jump) + ".";
  if (model.frequencies.boundary.jump > tolerated_jump)
    return jump_text("Boundary/Dirichlet value", model.frequencies.boundary.jump) + ".";
  if (wavelets.has_corner && model.parameters.mesh_change.strategy != Strategy::prescribed)
    return concat("the wavelet is abrupt: it has a corner, so the error falls only slowly under "
                  "refinement. ",
                  smooth_it, ".");
  return {};
}

void refuse_jumps_beyond_the_tolerance(const Model &model) {
  const Parameters &parameters = model.parameters;
  // A Gaussian's own width limits the frequencies that it sends out.
  const double of_wavelets_alone = parameters.source_width > 0 ? 0 : of_wavelets(parameters).jump;
  const double of_values = model.frequencies.boundary.jump;
  // The front of a jump carries an error of about its own size on any mesh.
  constexpr double margin = 2;
  if (std::max(of_wavelets_alone, of_values) > margin * parameters.mesh_change.tolerance)
    parameters.refuse("Mesh change/Tolerance",
                      concat("this cannot be met, as ",
                             of_wavelets_alone > of_values
                                 ? jump_text("the wavelet", of_wavelets_alone)
                                 : jump_text("Boundary/Dirichlet value", of_values),
                             ". Or choose the mesh yourself, with Strategy = prescribed."));
}

void warn_of_unresolved_frequencies(const Model &model, const SharpBound &figure, const Moment &end,
                                    Console &console) {
  // For a wave of the frequency Ω, E(G; L²) is at most about Ω E(U; A).
  constexpr double margin = 3, notable_share = 0.1, negligible = 1e-3;
  if (!(figure.space > notable_share * figure.displacement))
    return;
  const Norms &norms = end.solution.estimator.norms();
  const Instant &now = end.books.instant(end.solution);
  const double size = now.energy_norm(norms);
  if (!(size > 0) || figure.displacement < negligible * size)
    return;
  const double omega = std::max(2 * std::numbers::pi * model.frequencies.highest(),
                                std::hypot(norms.norm(Norm::l2, now.applied_displacement()),
                                           norms.norm(Norm::energy, now.velocity)) /
                                    size);
  const double duration = end.clock.time() - model.parameters.time.start;
  if (figure.space > margin * std::max(omega * duration, 1.) * figure.elliptic_displacement)
    console.warning(
        "unresolved frequencies dominate the error figure, so it may be far above the error and "
        "need not fall under refinement. Smooth what is abrupt in the data, or measure the error "
        "with Error estimation/Companion.");
}

} // namespace leapwave
