#include <leapwave/input/wavelet.h>

#include <leapwave/base/format.h>
#include <leapwave/input/limits.h>
#include <leapwave/input/table_reader.h>

#include <algorithm>

namespace leapwave {
namespace {

struct Knot {
  double time = 0, value = 0, slope = 0;
  long line = 0;
};

/// Each slope is that of the parabola through the knot and its neighbours. Unlike a spline's, the
/// cubics then stay zero wherever the table does.
void set_slopes(std::vector<Knot> &knots) {
  const auto secant = [&](std::size_t i) {
    return (knots[i + 1].value - knots[i].value) / (knots[i + 1].time - knots[i].time);
  };
  if (knots.size() == 2) {
    knots[0].slope = knots[1].slope = secant(0);
    return;
  }
  for (std::size_t i = 0; i < knots.size(); ++i) {
    const std::size_t j = std::clamp<std::size_t>(i, 1, knots.size() - 2);
    const double bend = (secant(j) - secant(j - 1)) / (knots[j + 1].time - knots[j - 1].time);
    knots[i].slope = secant(j - 1) +
                     bend * ((knots[i].time - knots[j - 1].time) + (knots[i].time - knots[j].time));
  }
}

double interpolate(const std::vector<Knot> &knots, double time) {
  if (!(time >= knots.front().time && time <= knots.back().time))
    return 0;
  const auto right =
      std::ranges::lower_bound(knots.begin() + 1, knots.end(), time, {}, &Knot::time);
  const Knot &a = right[-1], &b = *right;
  const double span = b.time - a.time, s = (time - a.time) / span, rise = b.value - a.value;
  return a.value + s * rise +
         s * (1 - s) * ((1 - s) * (span * a.slope - rise) - s * (span * b.slope - rise));
}

} // namespace

Wavelet read_wavelet_table(const std::filesystem::path &file) {
  TableReader table(file, limits::table_file_bytes,
                    {{{"time", "t"}}, {{"value", "amplitude", "signal", "wavelet", "force"}}});
  const auto positions = table.positions();
  auto knots = std::make_shared<std::vector<Knot>>();
  do
    knots->push_back({table.number(*positions[0]), table.number(*positions[1]), 0, table.line()});
  while (table.next_row());
  if (knots->size() < 2)
    table.refuse(knots->front().line, "a wavelet needs at least two rows of time and value.");

  // Sorting would hide swapped columns and two tables joined into one.
  if (knots->back().time < knots->front().time)
    std::ranges::reverse(*knots);
  for (auto knot = knots->begin() + 1; knot != knots->end(); ++knot)
    if (!(knot->time > knot[-1].time))
      table.refuse(knot->line, concat("the time ", knot->time, " is not after the ", knot[-1].time,
                                      " of line ", knot[-1].line, ". Sort the rows by time, ",
                                      "with enough digits to tell the times apart."));
  set_slopes(*knots);

  // Zeros that pad the table are left out, so that the samples resolve the signal itself.
  const auto is_set = [](const Knot &knot) { return knot.value != 0 || knot.slope != 0; };
  double from = knots->front().time, until = knots->back().time;
  if (const auto first = std::ranges::find_if(*knots, is_set); first != knots->end()) {
    const auto last = std::find_if(knots->rbegin(), knots->rend(), is_set);
    from = (first == knots->begin() ? first : first - 1)->time;
    until = (last == knots->rbegin() ? last : last - 1)->time;
  }
  const auto signal = [knots](const Point &, double time) { return interpolate(*knots, time); };
  Wavelet wavelet = sampled_wavelet(Formula(signal, true, 0, file.string()), from, until);
  wavelet.active_from = std::max(wavelet.active_from, from);
  wavelet.active_until = std::min(wavelet.active_until, until);
  return wavelet;
}

} // namespace leapwave
