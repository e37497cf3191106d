#include "tomography.h"

#include "table_dialect.h"

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/words.h>
#include <leapwave/problem/limits.h>

#include <algorithm>

namespace leapwave {
namespace {

enum HeaderLine { corners, spacings, node_counts, value_limits, n_header_lines };

/// The header is often printed with fewer digits than the rows. These are shares of a spacing, and
/// of a limit.
constexpr double slack_in_place = 0.05, slack_in_value = 1e-3;

/// Like Fortran, this takes blanks or commas between numbers, and anything after them.
std::vector<double> leading_numbers(std::string_view line) {
  std::vector<double> numbers;
  line = line.substr(0, std::min(line.find_first_of("#!"), limits::table_line_length));
  for (const std::string_view word : split_list(line, " \t,")) {
    if (const std::optional<double> number = parse_number(word))
      numbers.push_back(*number);
    else if (!word.empty())
      break;
  }
  return numbers;
}

char axis_name(int d, int dimension) {
  return d == dimension - 1 ? 'z' : "xy"[d];
}

} // namespace

std::optional<Tomography> take_tomography_header(std::string &text, const std::string &name,
                                                 int dimension) {
  Tomography header;
  std::array<std::vector<double>, n_header_lines> lines;
  std::string_view rest = text;
  for (long n_found = 0, number = 1; n_found < n_header_lines && !rest.empty(); ++number)
    if (const std::string_view line = trimmed(take_line(rest));
        !line.empty() && !comment_in(line)) {
      header.places[n_found] = concat(name, ":", number);
      lines[n_found++] = leading_numbers(line);
    }
  const std::size_t n = lines[spacings].size();
  if ((n != 2 && n != 3) || lines[corners].size() != 2 * n || lines[node_counts].size() != n)
    return std::nullopt;

  const auto refuse = [&](HeaderLine line, const std::string &problem) {
    throw InputError(concat(header.places[line].empty() ? name : header.places[line],
                            ": this starts like a tomography file of SPECFEM", n, "D, but ",
                            problem));
  };
  if (static_cast<int>(n) != dimension)
    refuse(corners, concat("Dimension is ", dimension, ". Change one of them."));
  if (lines[value_limits].size() != 2 * Tomography::n_quantities)
    refuse(value_limits,
           concat("its fourth line has ", counted(std::ssize(lines[value_limits]), "number"),
                  ". Give vp_min vp_max vs_min vs_max rho_min rho_max there."));
  for (std::size_t d = 0; d < n; ++d) {
    header.origin[d] = lines[corners][d];
    header.end[d] = lines[corners][n + d];
    header.spacing[d] = lines[spacings][d];
    header.counts[d] = lines[node_counts][d];
    if (header.counts[d] < 2 || header.counts[d] != std::floor(header.counts[d]))
      refuse(node_counts, concat("it counts ", number_text(header.counts[d]),
                                 " grid lines. Give a whole number, 2 or more."));
  }
  for (std::size_t q = 0; q < Tomography::n_quantities; ++q)
    header.limits[q] = {lines[value_limits][2 * q], lines[value_limits][2 * q + 1]};
  // The line ends stay, so that messages about the rows count lines as an editor does.
  std::replace_if(
      text.begin(), text.end() - std::ssize(rest), [](char c) { return c != '\n'; }, ' ');
  return header;
}

void Tomography::check_grid(const std::array<std::vector<double>, 3> &axes, int dimension,
                            std::vector<std::string> &warnings) const {
  for (int d = 0; d < dimension; ++d) {
    const std::vector<double> &axis = axes[d];
    if (static_cast<double>(axis.size()) != counts[d])
      throw InputError(concat(places[node_counts], ": the header counts ",
                              coordinate_text(counts[d]), " grid lines in ",
                              axis_name(d, dimension), ", and the rows have ", axis.size(),
                              ". Mend the count, or copy the file again if it was cut off."));
    const auto [lowest, highest] = std::minmax(origin[d], end[d]);
    const double mean_spacing = (axis.back() - axis.front()) / (counts[d] - 1);
    if (std::max({std::abs(lowest - axis.front()), std::abs(highest - axis.back()),
                  std::abs(std::abs(spacing[d]) - mean_spacing)}) > slack_in_place * mean_spacing)
      warnings.push_back(concat("in ", places[corners], ", the header has ",
                                axis_name(d, dimension), " run from ", coordinate_text(origin[d]),
                                " to ", coordinate_text(end[d]), " in steps of ", spacing[d],
                                ", but the rows run from ", coordinate_text(axis.front()), " to ",
                                coordinate_text(axis.back()), " in steps of ", mean_spacing,
                                ". leapwave goes by the rows. Mend whichever is wrong."));
  }
}

void Tomography::check_limits(Quantity quantity, const std::vector<double> &values,
                              std::vector<std::string> &warnings) const {
  const auto [least, greatest] = std::ranges::minmax(values);
  const auto [lower, upper] = limits[quantity];
  if (least < lower * (1 - slack_in_value) || greatest > upper * (1 + slack_in_value))
    warnings.push_back(concat("in ", places[value_limits], ", the header limits ",
                              std::array{"vp", "vs", "the density"}[quantity], " to between ",
                              lower, " and ", upper, ", but the rows have ", least, " to ",
                              greatest, ". leapwave takes them as they are, and ",
                              "SPECFEM3D would clip them. Mend the limits or the rows."));
}

} // namespace leapwave
