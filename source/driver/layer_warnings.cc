#include <leapwave/driver/layer_warnings.h>

#include <leapwave/base/format.h>
#include <leapwave/output/text.h>

namespace leapwave {
namespace {

void warn_of_few_nodes(const SolverSettings &settings, Console &console) {
  const int n_cells = settings.boundary.matched_layer_cells, degree = settings.degree;
  // With fewer node intervals across it, a solid's PML returns more than about 3%.
  const int least_intervals = degree == 1 ? 12 : 6;
  constexpr int advised_intervals = 12;
  if (n_cells * degree < least_intervals)
    console.warning(
        concat("a matched layer of ", counted(n_cells, "cell"), " of degree ", degree,
               " is thin for a solid, and no error figure sees its echo. Set Boundary/Matched "
               "layer cells to ",
               (advised_intervals + degree - 1) / degree, " or more."));
}

void warn_of_long_waves(const Setup &setup, Console &console) {
  // A thinner PML returns more than about 1%.
  constexpr double least_wavelengths = 0.125, advised_wavelengths = 0.3;
  const double width = setup.layer.width_in_wavelengths();
  if (width >= least_wavelengths)
    return;
  const double factor = std::ceil(advised_wavelengths / width);
  console.warning(concat(
      "the matched layer is only ", output::printed("%.2g", width),
      " of its longest P wavelength thick, and no error figure sees its echo. Make ",
      setup.settings.boundary.matched_layer_widths ? "Boundary/Matched layer width and " : "",
      "Boundary/Matched layer cells up to ", factor, " times as large."));
}

void warn_of_guides(const Setup &setup, Console &console) {
  // This is a contrast of 2, at which the echo passes about 1%.
  constexpr double least_reflection = 0.33;
  std::string sides;
  double greatest = 0;
  for (int side = 0; side < 2 * setup.settings.dimension; ++side)
    if (const double own = setup.layer.guides().greatest_reflection(side);
        own >= least_reflection) {
      sides += concat(sides.empty() ? "" : ", ", "xyz"[side / 2], side % 2 == 0 ? "min" : "max");
      greatest = std::max(greatest, own);
    }
  if (!sides.empty())
    console.warning(concat(
        greatest < 1 ? "a stratum guides" : "two opposite walls guide",
        " waves into the matched layer at ", sides,
        ". A guide's echoes can be large, up to tens of percent near its resonances, and no error "
        "figure sees them. Lengthen the mesh there until they return too late to matter."));
}

} // namespace

void warn_of_the_matched_layer(const Setup &setup, Console &console) {
  if (setup.medium.layer() == nullptr || !setup.medium.law().pml_tuning().amplifies_guided_waves())
    return;
  warn_of_few_nodes(setup.settings, console);
  warn_of_long_waves(setup, console);
  warn_of_guides(setup, console);
}

} // namespace leapwave
