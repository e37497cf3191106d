#include <leapwave/input/receivers.h>

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/input/table_reader.h>
#include <leapwave/problem/limits.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace leapwave {
namespace {

enum StationColumn { station, network, first_coordinate, second_coordinate, elevation, burial };

bool lists_stations(const TableReader &table, const std::filesystem::path &file, int dimension,
                    std::vector<std::string> &warnings) {
  if (dimension == 1 || table.n_columns() != burial + 1 || table.titled_positions()[0] ||
      table.text(network).empty() || !table.holds_number(first_coordinate))
    return false;
  if (!table.holds_number(network) || table.title(network).starts_with("net"))
    return true;
  // A network's code may be a number, but so is a coordinate.
  if (table.has_header() || table.text(network).find_first_of(".,-") != std::string::npos)
    return false;
  if (normal_name(file.filename().string()).find("stations") != std::string::npos &&
      normal_name(file.extension().string()) != ".csv")
    return true;
  if (table.holds_number(station))
    return false;
  warnings.push_back(concat("in ", table.place(), ", the six columns are read as SPECFEM's, with ",
                            table.text(network), " as the network. If they are, call the file ",
                            "STATIONS. If not, name them in a header."));
  return true;
}

/// SPECFEM3D measures the burial from the mesh's surface, and never uses the elevation.
void warn_of_heights(const std::vector<Receiver> &stations, const std::vector<double> &elevations,
                     std::optional<double> surface, const std::string &file,
                     std::vector<std::string> &warnings) {
  const std::string opening =
      concat("in ", file, ", a station's z is its elevation (column 5) minus its burial (column ",
             "6). SPECFEM3D takes the mesh's surface minus the burial, or with ",
             "USE_SOURCES_RECEIVERS_Z column 6 as z. ");
  if (!surface) {
    warnings.push_back(opening + "Check that each elevation is the height of the surface there, "
                                 "or give a table of name, x, y and z.");
    return;
  }
  // The files have about seven digits.
  constexpr double rounding = 1e-6;
  const auto differs = [&](double height) {
    return std::abs(height - *surface) > rounding * std::abs(*surface);
  };
  const auto first = std::ranges::find_if(elevations, differs);
  if (first == elevations.end())
    return;
  const Receiver &example = stations[first - elevations.begin()];
  warnings.push_back(concat(
      opening, "The box's top is not the elevation of ",
      counted(std::ranges::count_if(elevations, differs), "station"), ": ", excerpt(example.name),
      " lies at z = ", coordinate_text(example.position[2]), ", and SPECFEM3D would put it at ",
      coordinate_text(example.position[2] - *first + *surface), ". For that, write ",
      coordinate_text(*surface), " as every elevation."));
}

/// SPECFEM2D gives x and z. SPECFEM3D gives latitude before longitude, that is, y before x.
Receiver read_station(TableReader &table, int dimension) {
  const std::string name = table.text(network) + "." + table.text(station);
  const double first = table.number(first_coordinate), second = table.number(second_coordinate);
  const double height = table.number(elevation), depth = table.number(burial);
  if (dimension == 3 && table.title(first_coordinate).starts_with("lon"))
    table.refuse("the header puts the longitude first, and a STATIONS file has the latitude first. "
                 "Swap the columns, or call the coordinates x, y and z.");
  if (dimension == 3)
    return {name, {second, first, height - depth}};
  if (depth != 0)
    table.refuse("in two dimensions a station's burial must be 0. Put its depth into column 4.");
  return {name, {first, second, 0}};
}

/// Returns the coordinates' positions, then the name's. Further columns need a header.
std::vector<std::optional<std::size_t>> find_columns(const TableReader &table, int dimension) {
  std::vector<std::optional<std::size_t>> found = table.titled_positions();
  std::vector<std::size_t> numbers, words;
  for (const std::size_t position : table.other_positions())
    (table.holds_number(position) ? numbers : words).push_back(position);
  const auto is_axis = [&](std::size_t position) {
    return table.title(position) == "y" || table.title(position) == "z";
  };
  // A header's "z" is the second coordinate of a vertical section.
  if (found[0] && std::ranges::any_of(numbers, is_axis))
    std::erase_if(numbers, [&](std::size_t position) { return !is_axis(position); });
  const auto n_missing = std::count(found.begin(), found.begin() + dimension, std::nullopt);
  if (n_missing > 0 ? n_missing != std::ssize(numbers) : std::ranges::any_of(numbers, is_axis))
    table.refuse_columns();
  auto next = numbers.begin();
  for (int d = 0; d < dimension; ++d)
    if (!found[d])
      found[d] = *next++;
  if (!found[dimension] && words.size() > 1 && table.title(words[0]).empty())
    table.refuse_columns();
  if (!found[dimension] && !words.empty())
    found[dimension] = words[0];
  table.check_directions(found);
  return found;
}

} // namespace

std::vector<Receiver> read_receiver_table(const std::filesystem::path &file, int dimension,
                                          std::vector<std::string> &warnings,
                                          std::optional<double> surface) {
  Columns columns = coordinate_columns(dimension);
  columns.push_back({{"name", "station", "receiver", "label", "id", "sta"}, Column::Role::name});
  TableReader table(file, limits::table_file_bytes, columns);
  const bool stations = lists_stations(table, file, dimension, warnings);
  std::vector<std::optional<std::size_t>> positions;
  if (!stations)
    positions = find_columns(table, dimension);

  std::vector<Receiver> receivers;
  std::vector<double> elevations;
  do {
    if (receivers.size() == limits::points)
      table.refuse(concat("the limit is ", limits::points, " receivers."));
    Receiver &receiver = receivers.emplace_back();
    if (stations) {
      receiver = read_station(table, dimension);
      elevations.push_back(table.number(elevation));
      continue;
    }
    for (int d = 0; d < dimension; ++d)
      receiver.position[d] = table.number(*positions[d]);
    if (positions[dimension])
      receiver.name = table.text(*positions[dimension]);
  } while (table.next_row());
  table.add_warnings(warnings);
  if (stations && dimension == 3)
    warn_of_heights(receivers, elevations, surface, file.string(), warnings);
  return receivers;
}

void name_receivers(std::vector<Receiver> &receivers, const std::string &origin) {
  std::unordered_map<std::string_view, std::size_t> index_of;
  for (std::size_t i = 0; i < receivers.size(); ++i) {
    std::string &name = receivers[i].name;
    if (name.empty())
      name = "R" + std::to_string(i + 1);
    if (const auto [earlier, is_new] = index_of.emplace(name, i); !is_new)
      throw InputError(concat(origin, ": receivers ", earlier->second + 1, " and ", i + 1,
                              " are both called \"", excerpt(name), "\". Rename one."));
  }
}

} // namespace leapwave
