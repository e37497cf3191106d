#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/output/folder.h>
#include <leapwave/output/study.h>
#include <leapwave/output/text.h>

#include <algorithm>
#include <cmath>

namespace leapwave {
using namespace output;
namespace {

/// A column has a value for each run, or NaN.
using Column = std::vector<double>;

struct Quantity {
  /// The name is for study.csv, and the title for the screen.
  std::string name, title;
  Column values;
  /// A bound is compared with these true errors.
  Column errors;
};

bool is_known(const Column &column) {
  return std::any_of(column.begin(), column.end(), [](double v) { return std::isfinite(v); });
}

Column orders(const Column &values) {
  Column result(values.size(), NAN);
  for (std::size_t i = 1; i < values.size(); ++i)
    result[i] = std::log2(values[i - 1] / values[i]);
  return result;
}

Column ratios(const Quantity &bound) {
  Column result = bound.errors;
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = bound.values[i] / bound.errors[i];
  return result;
}

std::array<std::vector<Quantity>, 2> quantities(const std::vector<Summary> &runs,
                                                const std::string &kind) {
  const auto error = [&](auto member) {
    Column column;
    for (const Summary &run : runs)
      column.push_back((run.error.*member).value_or(NAN));
    return column;
  };
  const auto measured = [&](auto member) {
    Column column;
    for (const Summary &run : runs)
      column.push_back((run.measured.*member).value_or(NAN));
    return column;
  };
  const auto bound = [&](auto block, auto member) {
    Column column;
    for (const Summary &run : runs)
      column.push_back(run.*block ? *(run.*block).*member : NAN);
    return column;
  };
  const Column u = error(&Errors::displacement), v = error(&Errors::velocity),
               staggered = error(&Errors::staggered_velocity);
  std::array<std::vector<Quantity>, 2> groups{
      {{{"error_displacement", "error", u, {}},
        {"error_displacement_l2", "L2 error", error(&Errors::displacement_l2), {}},
        {"sharp_displacement", kind, bound(&Summary::sharp, &SharpBound::displacement), u},
        {"measured_displacement", "measured", measured(&Measured::displacement), u},
        {"published_displacement", "published",
         bound(&Summary::published, &PublishedBound::displacement), u}},
       {{"error_velocity", "error", v, {}},
        {"error_staggered_velocity", "staggered", staggered, {}},
        {"sharp_velocity", kind, bound(&Summary::sharp, &SharpBound::velocity), v},
        {"measured_velocity", "measured", measured(&Measured::velocity), v},
        {"published_velocity", "published", bound(&Summary::published, &PublishedBound::velocity),
         staggered}}}};
  for (std::vector<Quantity> &group : groups)
    std::erase_if(group, [](const Quantity &quantity) { return !is_known(quantity.values); });
  return groups;
}

constexpr std::string_view csv_opening = "run,dofs,steps,time_step,seconds,caveats";

std::string csv_text(const std::vector<Summary> &runs) {
  std::vector<std::string> lines{std::string(csv_opening)};
  for (const Summary &run : runs)
    lines.push_back(concat(lines.size(), ',', run.dofs.max, ',', run.steps, ',',
                           exact(run.time_step), ',', exact(run.seconds.total), ',',
                           run.caveats.size()));
  const auto add = [&](const std::string &name, const Column &column) {
    lines[0] += ',' + name;
    for (std::size_t i = 0; i < column.size(); ++i)
      lines[i + 1] += ',' + (std::isfinite(column[i]) ? exact(column[i]) : "");
  };
  for (const std::vector<Quantity> &group : quantities(runs, ""))
    for (const Quantity &quantity : group) {
      add(quantity.name, quantity.values);
      add(quantity.name + "_order", orders(quantity.values));
      if (is_known(quantity.errors))
        add(quantity.name + "_ratio", ratios(quantity));
    }
  std::string text;
  for (const std::string &line : lines)
    text += line + '\n';
  return text;
}

void print_table(const std::string &heading, const std::vector<Summary> &runs,
                 const std::vector<Quantity> &group, Console &console) {
  std::vector<std::string> lines{"run      DoFs   steps"};
  for (const Summary &run : runs)
    lines.push_back(padded(concat(lines.size()), 3) + padded(concat(run.dofs.max), 10) +
                    padded(concat(run.steps), 8));
  const auto add = [&](const std::string &title, const Column &column, const char *format,
                       int width) {
    lines[0] += ' ' + padded(title, width);
    for (std::size_t i = 0; i < column.size(); ++i)
      lines[i + 1] +=
          ' ' + padded(std::isfinite(column[i]) ? printed(format, column[i]) : "-", width);
  };
  for (const Quantity &quantity : group) {
    add(quantity.title, quantity.values, "%.3e", 10);
    add("order", orders(quantity.values), "%.2f", 5);
    if (is_known(quantity.errors))
      add("ratio", ratios(quantity), "%.2f", 6);
  }
  console.line('\n' + heading);
  for (const std::string &line : lines)
    console.line(line);
}

} // namespace

void print_study(const std::vector<Summary> &runs, Console &console) {
  std::vector<std::string> caveats;
  for (const Summary &run : runs)
    for (const std::string &caveat : run.caveats)
      if (std::find(caveats.begin(), caveats.end(), caveat) == caveats.end())
        caveats.push_back(caveat);
  const auto [displacement, velocity] = quantities(runs, caveats.empty() ? "bound" : "estimate");
  const auto capitalized = [](std::string name) {
    name[0] = static_cast<char>(std::toupper(name[0]));
    return name;
  };
  if (!displacement.empty())
    print_table(capitalized(console.field_names().u) + ", in the energy norm", runs, displacement,
                console);
  if (!velocity.empty())
    print_table(capitalized(console.field_names().v) + ", in the L2 norm", runs, velocity, console);
  if (!runs.empty() && displacement.empty() && velocity.empty())
    console.line("\nThere is nothing to compare: give an exact solution, or choose a Functional.");
  else if (!caveats.empty())
    console.line("\nAll but the true errors are estimates, not guaranteed:");
  for (const std::string &caveat : caveats)
    console.line("  - " + caveat);
}

void save_study(const std::vector<Summary> &runs, const std::filesystem::path &directory) {
  parallel::on_root([&] {
    Folder folder(directory);
    folder.require_free("study.csv");
    folder.write("study.csv", csv_text(runs), csv_opening);
  });
}

} // namespace leapwave
