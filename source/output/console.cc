#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/output/console.h>
#include <leapwave/output/fields.h>
#include <leapwave/output/text.h>

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

namespace leapwave {
using namespace output;
namespace {

bool writes_to_terminal() {
  // mpirun gives each rank a terminal for standard output even when its own goes to a log.
  const char *const kind = std::getenv("TERM");
  return ::isatty(STDOUT_FILENO) != 0 && ::isatty(STDERR_FILENO) != 0 &&
         (kind == nullptr || std::string_view(kind) != "dumb");
}

int terminal_width() {
  winsize size{};
  return ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

} // namespace

Console::Console(bool quiet, bool shows_pressure)
    : names(shows_pressure ? FieldNames{"pressure", "pressure rate"} : FieldNames{}),
      quiet(quiet || !parallel::is_root()), is_root(parallel::is_root()),
      on_terminal(writes_to_terminal()) {}

Console::~Console() {
  erase_bar();
}

void Console::erase_bar() {
  if (bar_is_shown)
    std::cout << "\r\033[K" << std::flush;
  bar_is_shown = false;
}

void Console::line(const std::string &text) {
  if (!quiet)
    print(text);
}

void Console::print(const std::string &text) {
  erase_bar();
  std::cout << text << '\n' << std::flush;
}

void Console::warning(const std::string &text) {
  if (std::ranges::count(given_warnings, text) > 0)
    return;
  given_warnings.push_back(text);
  if (!is_root)
    return;
  erase_bar();
  std::cerr << "Warning: " + text + '\n';
}

void Console::progress(double fraction, double time, long dofs, double dof_updates,
                       double active_share, int dimension) {
  if (quiet)
    return;
  const Reading now{Clock::now(), std::clamp(fraction, 0.0, 1.0), dof_updates,
                    std::pow(active_share, 1. / dimension)};
  if (!first || dof_updates < shown->dof_updates) // A study began its next run.
    first = shown = now;
  if (now.fraction == 1) {
    first.reset();
    return erase_bar();
  }
  const auto since = [&](const Reading &then) {
    return std::chrono::duration<double>(now.when - then.when).count();
  };
  // A log gets lines ever more seldom, so that a long run does not fill it.
  if (since(*shown) < (on_terminal ? 0.2 : std::clamp(since(*first) / 5, 2.0, 300.0)))
    return;

  const double done = now.fraction - first->fraction;
  const double growth = done > 0 ? std::max(now.radius - first->radius, 0.) / done : 0;
  const auto work = [&](double from, double to) {
    constexpr int n_panels = 32;
    double sum = 0;
    for (int i = 0; i < n_panels; ++i) {
      const double radius =
          now.radius + growth * (std::lerp(from, to, (i + 0.5) / n_panels) - now.fraction);
      sum += std::pow(std::min(radius, 1.), dimension) * (to - from) / n_panels;
    }
    return sum;
  };
  const double work_done = work(first->fraction, now.fraction);
  const std::string text = concat(
      printed("%3.0f%%", std::floor(100 * now.fraction)), "  t = ", printed("%-9.4g", time), ' ',
      with_prefix(static_cast<double>(dofs)), " DoFs  ",
      with_prefix((dof_updates - shown->dof_updates) / since(*shown)), " updates/s  ETA ",
      work_done > 0 ? duration_text(since(*first) * work(now.fraction, 1) / work_done) : "unknown");
  shown = now;
  if (!on_terminal)
    return print(text);
  const int width = terminal_width(), length = std::clamp(width - 70, 0, 40);
  const auto n_filled = static_cast<int>(now.fraction * length);
  const std::string bar =
      length > 0 ? '[' + padded(std::string(n_filled, '#'), -length) + "] " : std::string();
  std::cout << '\r' << (bar + text).substr(0, width - 1) << "\033[K" << std::flush;
  bar_is_shown = true;
}

void Console::closing_report(const Summary &summary) {
  first.reset();
  line(closing_report_text(summary, names));
}

} // namespace leapwave
