#include <leapwave/solver/caveats.h>

namespace leapwave {

std::vector<std::string> list_caveats(const SolverSettings &settings, const Shot &shot,
                                      const Medium &medium, bool has_own_estimator,
                                      const ObservedCaveats &findings) {
  const FunctionalKind functional = settings.estimation.functional;
  std::vector<std::string> caveats;
  const auto add = [&](bool holds, const char *text) {
    if (holds && functional != FunctionalKind::off)
      caveats.emplace_back(text);
  };
  add(has_own_estimator, "The elliptic estimator is the program's own, and the estimates hold only "
                         "as far as it does.");
  add(!has_own_estimator && functional != FunctionalKind::reconstruction,
      "The residual functional holds only up to a constant, which is calibrated for the sharp "
      "estimate and 1 for the published one. Functional = reconstruction needs none.");
  add(functional == FunctionalKind::reconstruction && settings.dimension > 1,
      "In 2D and 3D the reconstruction is itself a finite element solution, two degrees higher, "
      "and its own error is not counted. That matters most at re-entrant corners.");
  add(findings.skipped_steps,
      "The time integrals and maxima are sampled at some of the steps. Stride = 1 takes them all.");
  add(findings.medium_varies_in_cells,
      "The wave speed or density varies inside cells, where integrals are not exact.");
  add(findings.data_miss_the_boundary,
      "The initial displacement differs from the value on the Dirichlet boundary, so the exact "
      "solution has no finite energy.");
  add(!shot.sources.empty() && shot.source_width == 0,
      "A point source has no finite energy. Cells within a quarter wavelength of it are left out, "
      "and so is the error that arises there.");
  add(!shot.sources.empty() && shot.source_width > 0,
      "The error of sampling the Gaussian sources in space and time is left out of the data part.");
  add(medium.has(BoundaryKind::absorbing),
      "Absorbing boundaries lie outside the theorem. The cells on them are left out, and what "
      "they reflect does not count as error.");
  add(settings.boundary.sponge_width > 0, "The sponge's damping lies outside the theorem, and "
                                          "what it reflects does not count as error.");
  add(medium.layer() != nullptr, "The matched layer lies outside the theorem. Its cells are left "
                                 "out, and what it reflects does not count as error.");
  add(medium.attenuation() != nullptr,
      "Attenuation lies outside the theorem. Its memory counts as a given force, so neither the "
      "error of stepping and moving that memory nor the misfit of Q is counted. Cells where Q "
      "jumps are left out.");
  add(medium.has_neumann_values(),
      "A Neumann value other than zero lies outside the theorem. The cells on the Neumann boundary "
      "are left out, and so is the error that arises there.");
  add(medium.has_dirichlet_values(),
      "Dirichlet values other than zero lie outside the theorem. The error of "
      "interpolating them is estimated in space and left out in time.");
  return caveats;
}

} // namespace leapwave
