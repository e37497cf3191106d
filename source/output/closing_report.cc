#include <leapwave/base/format.h>
#include <leapwave/output/fields.h>
#include <leapwave/output/text.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace leapwave::output {
namespace {

std::string remedy(const std::string &part, const Summary &summary) {
  static const std::map<std::string, std::string> remedies{
      {"initial", "refine the mesh where the initial data vary, or raise the Degree"},
      {"space", "refine the mesh where the wave is, or raise the Degree"},
      {"elliptic", "refine the mesh where the wave is, or raise the Degree"},
      {"time", "shorten the time step, with Step or Courant number"},
      {"data", "shorten the time step, and refine the mesh where the Source varies"},
      {"mesh_change", "change the mesh less often, or keep the wave inside the refined region"}};
  return summary.tolerance ? "lower the Tolerance" : remedies.at(part);
}

/// Groups the published displacement bound's terms under the names of their sharp counterparts. ζ
/// joins its terms in a root, so these add up to a little more than the bound.
Fields grouped_parts(const PublishedBound &b) {
  return {{"initial", b.initial},  {"elliptic", b.epsilon0},
          {"space", 2 * b.alpha1}, {"time", 2 * (b.alpha0 + b.theta0 + b.theta1)},
          {"data", 2 * b.delta},   {"mesh_change", 2 * (b.mu0 + b.mu1 + b.mu2)}};
}

std::string wrapped(const std::string &text, const std::string &first_indent) {
  std::string result, line = first_indent;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (line.size() + word.size() > 80 && line.size() > first_indent.size()) {
      result += line.substr(0, line.size() - 1) + '\n';
      line.assign(first_indent.size(), ' ');
    }
    line += word + ' ';
  }
  return result + line.substr(0, line.size() - 1) + '\n';
}

std::string table_row(const std::string &name, const std::optional<double> &error,
                      const std::optional<double> &estimate, const Summary &summary) {
  const auto cell = [](const char *format, bool known, double value) {
    return padded(known ? printed(format, value) : "-", 11);
  };
  const double e = error.value_or(0), f = estimate.value_or(0);
  return concat("  ", padded(name, -26), cell("%.3e", error.has_value(), e),
                cell("%.3e", estimate.has_value(), f), cell("%.2f", estimate && e > 0, f / e),
                cell("%.3g%%", estimate && summary.energy.max > 0,
                     100 * f / std::sqrt(2 * summary.energy.max)),
                '\n');
}

std::string table(const Summary &s, const std::string &kind, const FieldNames &names) {
  std::string rows;
  if (s.sharp)
    rows += table_row(names.u, s.error.displacement, s.sharp->displacement, s) +
            table_row(names.v, s.error.velocity, s.sharp->velocity, s);
  if (s.published)
    rows +=
        table_row(names.u + " (published)", s.error.displacement, s.published->displacement, s) +
        table_row(names.v + " (published)", s.error.staggered_velocity, s.published->velocity, s);
  if (rows.empty() && (s.error.displacement || s.error.velocity))
    rows += table_row(names.u, s.error.displacement, {}, s) +
            table_row(names.v, s.error.velocity, {}, s);
  return rows.empty() ? rows
                      : concat('\n', padded("error", 39), padded(kind, 11), padded("ratio", 11),
                               padded("relative", 11), '\n', rows);
}

std::string measured_block(const Summary &s, const FieldNames &names) {
  const Measured &measured = s.measured;
  std::string text;
  if (measured.displacement && measured.velocity && measured.lower && measured.upper)
    text = concat('\n', padded("error", 39), padded("measured", 11), padded("ratio", 11),
                  padded("relative", 11), '\n',
                  table_row(names.u, s.error.displacement, measured.displacement, s),
                  table_row(names.v, s.error.velocity, measured.velocity, s), "The true ", names.u,
                  " error is estimated to lie between ", printed("%.3e", *measured.lower), " and ",
                  printed("%.3e", *measured.upper), ".\n");
  if (measured.traces)
    text += concat(text.empty() ? "\n" : "", "The worst trace has a measured misfit of ",
                   printed("%.3g%%", 100 * *measured.traces),
                   measured.tolerance
                       ? printed(", against a Tolerance of %.3g%%", 100 * *measured.tolerance)
                       : "",
                   ".\nreceiver_errors.csv lists all.\n");
  return text.empty() ? text
                      : text + wrapped("A measured error is the distance to a second solution. It "
                                       "cannot show what both "
                                       "share: errors of the geometry and of the model, and echoes "
                                       "from open boundaries.",
                                       "");
}

std::string largest_parts(const Summary &summary, const std::string &kind,
                          const FieldNames &names) {
  Fields parts;
  if (summary.sharp) {
    parts = accumulated_parts(*summary.sharp);
    parts.emplace_back("elliptic", summary.sharp->elliptic_displacement);
  } else if (summary.published) {
    parts = grouped_parts(*summary.published);
  }
  std::erase_if(parts, [](const auto &part) { return !(part.second > 0); });
  if (parts.empty())
    return {};
  std::stable_sort(parts.begin(), parts.end(),
                   [](const auto &a, const auto &b) { return a.second > b.second; });
  double total = 0;
  for (const auto &[name, value] : parts)
    total += value;
  const auto label = [](const std::string &name) {
    return name == "mesh_change" ? "mesh change" : name;
  };
  std::string text = concat("\nLargest parts of the ", names.u, ' ', kind, ":\n");
  for (const auto &[name, value] : parts)
    if (value >= 0.005 * total)
      text += concat("  ", padded(label(name), -26), printed("%11.3e", value),
                     printed("%10.0f%%", 100 * value / total), '\n');
  const std::string &largest = parts.front().first;
  return text + wrapped(concat("The ", label(largest), " part dominates. To reduce it, ",
                               remedy(largest, summary), "."),
                        "");
}

} // namespace

std::string closing_report_text(const Summary &s, const FieldNames &names) {
  const std::string kind = s.caveats.empty() ? "bound" : "estimate";
  std::string text =
      wrapped(concat(s.status == "completed" ? "Completed" : "Stopped", " at t = ", s.time, " in ",
                     duration_text(s.seconds.total), ": ", counted(s.steps, "step"), ", ",
                     counted(s.mesh_changes, "mesh change"), ", up to ", counted(s.dofs.max, "DoF"),
                     " and ", counted(s.time_levels, "time level"), "."),
              "");
  text += table(s, kind, names) + largest_parts(s, kind, names) + measured_block(s, names);
  if (!s.caveats.empty())
    text += s.sharp || s.published ? "\nThese are estimates, not guaranteed:\n" : "\nCaveats:\n";
  for (const std::string &caveat : s.caveats)
    text += wrapped(caveat, "  - ");
  text.pop_back();
  return text;
}

} // namespace leapwave::output
