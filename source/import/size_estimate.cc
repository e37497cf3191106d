#include <leapwave/import/mesh_file.h>

#include <leapwave/base/names.h>
#include <leapwave/import/netcdf_library.h>
#include <leapwave/import/scanner.h>
#include <leapwave/input/text_file.h>

#include <fstream>
#include <functional>

namespace leapwave {
namespace {

/// So much of a file tells its format. A shorter one is quickly read whole.
constexpr std::size_t head_bytes = 1 << 20;
/// Keywords and counts stand at the start of a line.
constexpr std::size_t line_bytes = 1024;

struct Tally {
  double nodes = 0, elements = 0;
};
using Counter = std::function<void(std::string_view line, Tally &)>;

/// Returns 0 if that word is no whole number.
double number_in(std::string_view line, int place) {
  Scanner in(line, "", 0);
  for (; place > 0 && in.has_more(); --place)
    in.word("");
  return static_cast<double>(to_integer(in.peek()).value_or(0));
}

Counter gmsh_counter() {
  return [section = std::string()](std::string_view line, Tally &tally) mutable {
    // Version 4 counts its blocks first. Its binary form has no counts in text.
    const auto count = [&] { return std::max(number_in(line, 0), number_in(line, 1)); };
    if (section == "$nodes" || section == "$nod")
      tally.nodes = count();
    else if (section == "$elements" || section == "$elm")
      tally.elements = count();
    section = line.starts_with('$') ? normal_name(line) : "";
  };
}

/// Binary Gmsh 4.1 opens a section with the numbers of blocks and of entries.
void count_binary_gmsh_4(std::string_view line, std::istream &in, Tally &tally) {
  if (std::array<std::uint64_t, 2> counts{}; line == "$Nodes" || line == "$Elements")
    if (in.read(reinterpret_cast<char *>(counts.data()), sizeof(counts)))
      (line == "$Nodes" ? tally.nodes : tally.elements) = static_cast<double>(counts[1]);
}

void count_vtk(std::string_view line, Tally &tally) {
  if (line.starts_with("POINTS "))
    tally.nodes = number_in(line, 1);
  else if (line.starts_with("CELLS "))
    tally.elements = number_in(line, 1) - 1; // Version 5 counts one offset more.
}

void count_vtu(std::string_view line, Tally &tally) {
  const auto attribute = [&](std::string_view name) {
    const std::size_t start = line.find(name);
    const std::string_view value = start == line.npos ? "" : line.substr(start + name.size());
    return number_in(value.substr(0, value.find('"')), 0);
  };
  tally.nodes += attribute("NumberOfPoints=\"");
  tally.elements += attribute("NumberOfCells=\"");
}

Counter ucd_counter() {
  return [is_counted = false](std::string_view line, Tally &tally) mutable {
    if (!is_counted && !line.starts_with('#')) {
      tally = {number_in(line, 0), number_in(line, 1)};
      is_counted = true;
    }
  };
}

Counter abaqus_counter() {
  return [keyword = std::string()](std::string_view line, Tally &tally) mutable {
    if (line.starts_with("**"))
      return;
    if (line.starts_with('*'))
      keyword = normal_name(line.substr(1, line.find(',') - 1));
    else if (keyword == "node")
      ++tally.nodes;
    else if (keyword == "element" && !line.ends_with(','))
      ++tally.elements;
  };
}

Counter unv_counter() {
  return [dataset = 0.0](std::string_view line, Tally &tally) mutable {
    // A node takes two lines, and a linear cell too.
    if (line == "-1")
      dataset = 0;
    else if (dataset == 0)
      dataset = number_in(line, 0);
    else if (dataset == 2411)
      tally.nodes += 0.5;
    else if (dataset == 2412)
      tally.elements += 0.5;
  };
}

Counter counter_for(MeshFormat format) {
  switch (format) {
  case MeshFormat::abaqus:
    return abaqus_counter();
  case MeshFormat::ucd:
    return ucd_counter();
  case MeshFormat::unv:
    return unv_counter();
  case MeshFormat::vtk:
  case MeshFormat::binary_vtk:
    return count_vtk;
  case MeshFormat::vtu:
    return count_vtu;
  default:
    return gmsh_counter();
  }
}

std::optional<std::string_view> start_of_line(std::istream &in, std::string &buffer) {
  in.getline(buffer.data(), std::ssize(buffer));
  const auto n_read = static_cast<std::size_t>(in.gcount());
  if (in.eof() || in.bad() || n_read == 0)
    return std::nullopt;
  if (!in.fail())
    return std::string_view(buffer).substr(0, n_read - 1);
  // The rest of a long line counts as further lines.
  in.clear();
  return std::string_view(buffer).substr(0, n_read);
}

} // namespace

void check_size_of_mesh_file(const std::filesystem::path &file, const MeshLimits &limits) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error || size <= head_bytes)
    return;
  const std::string name = file.string();
  limits.check_bytes(static_cast<double>(size), name);
  std::ifstream in(file, std::ios::binary);
  std::string head(head_bytes, '\0');
  if (!in.read(head.data(), head_bytes).seekg(0))
    return;

  const std::optional<MeshFormat> binary = binary_format(head, name);
  const MeshFormat format = binary ? *binary : text_format(decode_text(head, name), name);
  if (format == MeshFormat::exodus) {
    NetcdfFile header = load_netcdf(head, [](const std::string &) { return false; });
    limits.check_elements(static_cast<double>(header.dimensions["num_elem"]), name);
    return limits.check_nodes(static_cast<double>(header.dimensions["num_nodes"]), name);
  }
  if (!binary && head.find('\0') != head.npos) // UTF-16 has to be decoded first.
    return;

  const bool is_binary_gmsh_4 =
      format == MeshFormat::binary_gmsh && head.find("4.1 1 8") < line_bytes;
  const Counter count = counter_for(format);
  Tally tally;
  std::string buffer(line_bytes, '\0');
  while (const std::optional<std::string_view> line = start_of_line(in, buffer)) {
    if (!binary && line->find('\0') != line->npos)
      decode_text(head + '\0', name); // Refuses binary data in a text.
    if (is_binary_gmsh_4)
      count_binary_gmsh_4(*line, in, tally);
    else if (const std::string_view words = trimmed(*line); !words.empty())
      count(words, tally);
    limits.check_elements(std::floor(tally.elements), name);
    limits.check_nodes(std::floor(tally.nodes), name);
  }
}

} // namespace leapwave
