#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/stepping/instability.h>

namespace leapwave {
namespace {

Point place_of_largest(const Space &space, const Vector &values) {
  struct Peak {
    double height = -1;
    Point place{};
  } peak;

  for (std::size_t cell = 0; cell < space.mesh().n_cells(); ++cell)
    for (int c = 0; c < space.n_components(); ++c)
      for (const double *own = &values[space.offset(c)]; const Index slot : space.slots_of(cell))
        if (const double height = std::isnan(own[slot]) ? HUGE_VAL : std::abs(own[slot]);
            height > peak.height)
          peak = {height, space.geometry().centre(space.mesh().cells()[cell])};
  return std::ranges::max(parallel::gather(std::vector{peak}), {}, &Peak::height).place;
}

std::string likely_cause(const Discretization &discretization, const Parameters &parameters,
                         long n_mesh_changes, const Point &place) {
  if (const LayerShape *layer = discretization.space().medium().layer();
      layer != nullptr && parameters.is_elastic() && layer->inner.squared_distance(place) > 0)
    return "waves that strata or fine cells guide into the matched layer, which can amplify those. "
           "Raise Boundary/Matched layer cells, or use Boundary/Sponge width in its place.";
  if (n_mesh_changes > 0 && parameters.mesh_change.transfer == TransferKind::staggered)
    return "the staggered transfer, which adds energy at mesh changes. Set Mesh change/Transfer = "
           "elliptic or synchronized.";
  if (discretization.highest_level > 0 && discretization.damping < RingingGuard::least_damping)
    return "too little damping of the local steps, which leaves narrow unstable ranges of the time "
           "step. Set Local time stepping/Damping = auto.";
  if (n_mesh_changes > 0 && parameters.mesh_change.transfer == TransferKind::synchronized)
    return "interpolation at frequent mesh changes. Set Mesh change/Transfer = elliptic, or "
           "lengthen Mesh change/Interval.";
  return "a time step too close to the stability limit. Shorten Time/Step, or lower Time/Courant "
         "number.";
}

} // namespace

std::string describe_instability(const Scheme &scheme, const Parameters &parameters, double time,
                                 long n_mesh_changes) {
  const Space &space = scheme.discretization.space();
  const Point place = place_of_largest(space, scheme.staggered_velocity());
  return concat("The run is unstable at t = ", time,
                ": the velocity has grown far beyond what the data can explain, most near ",
                to_text(place, space.dimension()), ". The likely cause is ",
                likely_cause(scheme.discretization, parameters, n_mesh_changes, place));
}

} // namespace leapwave
