#include <leapwave/import/gmsh_text.h>

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/import/scanner.h>
#include <leapwave/input/text_file.h>

#include <algorithm>

namespace leapwave {
namespace {

const std::map<long, long> n_nodes_of_type{
    {1, 2},   {2, 3},   {3, 4},   {4, 4},    {5, 8},   {6, 6},   {7, 5},   {8, 3},
    {9, 6},   {10, 9},  {11, 10}, {12, 27},  {13, 18}, {14, 14}, {15, 1},  {16, 8},
    {17, 20}, {18, 15}, {20, 9},  {21, 10},  {26, 4},  {29, 20}, {36, 16}, {39, 12},
    {90, 40}, {92, 64}, {99, 32}, {111, 24}, {137, 16}};

void check_element_nodes(Scanner line, long number, long type) {
  long n_nodes = 0;
  for (; line.has_more(); ++n_nodes)
    line.integer("a node number");
  if (n_nodes_of_type.contains(type) && n_nodes != n_nodes_of_type.at(type))
    line.refuse(concat("element ", number, " has ", n_nodes, " nodes, and its type, ", type,
                       ", needs ", n_nodes_of_type.at(type), ". Export the mesh again."));
}

void expect_no_more(Scanner &body) {
  if (body.has_more())
    body.refuse("the section goes on after the entries that it counts. Correct the count, or "
                "export the mesh again.");
}

void check_nodes_2(Scanner body) {
  Numbering numbers;
  for (long left = body.count("the number of nodes"); left > 0; --left) {
    Scanner line = body.next_line("a node");
    line.define(numbers, 0, "node");
    line.point();
    line.expect_end();
  }
  expect_no_more(body);
}

void check_elements_2(Scanner body) {
  Numbering numbers;
  for (long left = body.count("the number of elements"); left > 0; --left) {
    Scanner line = body.next_line("an element");
    const long number = line.define(numbers, 0, "element"), type = line.integer("an element type");
    for (long n_tags = line.count("the number of tags"); n_tags > 0; --n_tags)
      line.integer("a tag");
    check_element_nodes(line, number, type);
  }
  expect_no_more(body);
}

void check_elements_4(Scanner body) {
  for (long n_blocks = body.next_line("the counts").integer("the number of blocks"); n_blocks > 0;
       --n_blocks) {
    Scanner header = body.next_line("a block of elements");
    header.integer("an entity's dimension");
    header.integer("an entity's tag");
    const long type = header.integer("an element type");
    for (long left = header.integer("the number of elements"); left > 0; --left) {
      Scanner line = body.next_line("an element");
      const long number = line.integer("an element number");
      check_element_nodes(line, number, type);
    }
  }
  expect_no_more(body);
}

void read_names(Scanner body, PhysicalNames &names) {
  for (long left = body.count("the number of names"); left > 0; --left) {
    Scanner line = body.next_line("a physical name");
    const long first = line.integer("a dimension");
    // Version 2.0 gives no dimension.
    const bool has_dimension = !line.peek().starts_with('"');
    const long tag = has_dimension ? line.integer("a physical tag") : first;
    std::string name(line.rest());
    std::erase(name, '"');
    for (long dimension = 0; dimension <= 3; ++dimension)
      if (!has_dimension || dimension == first)
        names[{dimension, tag}] = trimmed(name);
  }
  expect_no_more(body);
}

/// `may_overflow` admits the bounding box of an entity without nodes, which overflows.
std::string numbers(Scanner body, bool may_overflow) {
  std::string text;
  while (body.has_more()) {
    Scanner line = body.next_line("a line");
    while (line.has_more()) {
      const std::string_view word = line.peek();
      if (may_overflow && word.ends_with("308")) {
        text += line.word("a bound");
      } else {
        const double value = line.real("a number");
        const bool is_plain = word.find_first_not_of("0123456789.-+eE") == word.npos;
        text += is_plain ? std::string(word) : number_text(value);
      }
      text += line.has_more() ? ' ' : '\n';
    }
  }
  return text;
}

/// Passes the section `name`, whose first line has been read, and returns what is in it.
Scanner section_body(Scanner &in, const std::string &name, bool is_mesh_data,
                     const std::string &file) {
  const std::string end = "$End" + name;
  const Scanner start = in;
  while (true) {
    const std::size_t length = start.rest().size() - in.rest().size();
    const Scanner line = in.next_line(end);
    if (!line.rest().starts_with('$'))
      continue;
    if (same_name(line.rest(), end))
      return {start.rest().substr(0, length), file, start.line()};
    if (is_mesh_data)
      line.refuse(concat(end, " is missing before this line. Export the mesh again."));
  }
}

} // namespace

int gmsh_version(std::string_view content, const std::string &file) {
  Scanner in(content, file);
  while (!same_name(in.next_line("$MeshFormat").rest(), "$MeshFormat"))
    continue;
  const double version = in.real("the format's version");
  if (version < 2 || version >= 5 || std::floor(version) == 3)
    in.refuse(concat("version ", version, " of Gmsh's format is not supported. Save the mesh as ",
                     "version 2.2 or 4.1."));
  return static_cast<int>(version);
}

std::string checked_gmsh_text(std::string_view text, const std::string &file,
                              PhysicalNames &names) {
  static const std::vector<std::string> wanted{
      "MeshFormat", "PhysicalNames",   "Entities", "PartitionedEntities",
      "Nodes",      "ParametricNodes", "Elements"};
  const int version = gmsh_version(text, file);
  std::string kept;
  for (Scanner in(text, file); in.has_more();) {
    const Scanner header = in.next_line("a section");
    if (!header.rest().starts_with('$'))
      continue;
    const std::string written(header.rest().substr(1));
    const auto known =
        std::ranges::find_if(wanted, [&](const auto &name) { return same_name(name, written); });
    if (known == wanted.end()) {
      section_body(in, written, false, file);
      continue;
    }
    const std::string &name = *known;
    if (kept.empty() != (name == "MeshFormat"))
      header.refuse("$MeshFormat must come first, and once. Export the mesh again.");
    const Scanner body = section_body(in, name, true, file);
    if (name == "Nodes" && version == 2)
      check_nodes_2(body);
    else if (name == "Elements")
      (version == 2 ? check_elements_2 : check_elements_4)(body);
    if (name == "PhysicalNames")
      read_names(body, names);
    else
      kept += "$" + name + "\n" + numbers(body, name.ends_with("Entities")) + "$End" + name + "\n";
  }
  return kept;
}

std::string gmsh_1_as_version_2(std::string_view text, const std::string &file) {
  Scanner in(text, file);
  const auto section = [&](const std::string &name) {
    if (const Scanner header = in.next_line("$" + name); !same_name(header.rest(), "$" + name))
      header.refuse(concat("found ", in_quotes(header.rest()), " where $", name,
                           " should be. Export the mesh again."));
    return section_body(in, name, true, file);
  };
  const Scanner nodes = section("NOD");
  check_nodes_2(nodes);
  Scanner body = section("ELM");
  const long n_elements = body.count("the number of elements");
  std::string rewritten = concat("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n", nodes.rest(),
                                 "$EndNodes\n$Elements\n", n_elements, "\n");
  Numbering numbers;
  for (long left = n_elements; left > 0; --left) {
    Scanner line = body.next_line("an element");
    const long number = line.define(numbers, 0, "element"), type = line.integer("an element type");
    const long group = line.integer("a physical tag"), entity = line.integer("an entity's tag");
    line.integer("the number of nodes");
    check_element_nodes(line, number, type);
    rewritten += concat(number, ' ', type, " 2 ", group, ' ', entity, line.rest(), '\n');
  }
  expect_no_more(body);
  return rewritten + "$EndElements\n";
}

PhysicalNames take_physical_names(std::string &content, const std::string &file) {
  constexpr std::string_view opening = "\n$PhysicalNames", closing = "\n$EndPhysicalNames";
  PhysicalNames names;
  const std::size_t start = content.find(opening), end = content.find(closing, start);
  if (end != content.npos) {
    const std::string body = content.substr(start, end - start).substr(opening.size());
    read_names({decode_text(body, file), file, 0}, names);
    content.erase(start, end + closing.size() - start);
  }
  return names;
}

} // namespace leapwave
