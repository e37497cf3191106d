#include <leapwave/import/readers.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/import/gmsh_library.h>
#include <leapwave/import/scanner.h>
#include <leapwave/input/names.h>
#include <leapwave/input/text_file.h>

#include <algorithm>

namespace leapwave {
namespace {

const ElementType *gmsh_type(const GmshModel::Block &block) {
  static const std::vector<ElementType> own_order{
      {3, "0 1 2 3 01 12 20 03 23 13"},
      {3, "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67"},
      {3, "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 "
          "01234567"}};
  if (block.order > 2)
    return nullptr;
  const ElementType *own = find_type(own_order, block.dimension, block.n_nodes);
  return own != nullptr ? own : common_type(block.dimension, block.n_nodes);
}

/// Copies the lines of a section, spelled as the library needs them, if there is a `copy`.
long pass_section(Scanner &in, const std::string &name, std::string *copy) {
  const std::string end = "$End" + name;
  for (long n_lines = 0;; ++n_lines) {
    Scanner line = in.next_line(end);
    if (line.rest().starts_with('$') && same_name(line.rest(), end))
      return n_lines;
    if (copy == nullptr)
      continue;
    if (line.rest().starts_with('$'))
      line.refuse(concat(end, " is missing before this line. Export the mesh again."));
    const long start = std::ssize(*copy);
    copy->append(line.rest()).push_back('\n');
    if (name == "PhysicalNames")
      continue;
    std::replace_if(
        copy->begin() + start, copy->end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
    // The library reads "0,5" as 0, or stops without saying where.
    if (line.rest().find_first_not_of("0123456789 .-") == std::string::npos)
      continue;
    while (line.has_more())
      if (name.ends_with("Entities") && line.peek().find(',') == std::string::npos)
        line.word("a bound"); // The bounding box of an empty entity overflows.
      else
        line.real("a number");
  }
}

/// The sections that make the mesh, without results, comments or anything between them.
std::string mesh_sections(std::string_view text, const std::string &file, bool is_version_2) {
  static const std::vector<std::string> wanted{
      "MeshFormat", "PhysicalNames",   "Entities", "PartitionedEntities",
      "Nodes",      "ParametricNodes", "Elements"};
  std::string kept;
  for (Scanner in(text, file); in.has_more();) {
    const Scanner header = in.next_line("a section");
    if (!header.rest().starts_with('$'))
      continue;
    const std::string name(header.rest().substr(1));
    const auto known =
        std::ranges::find_if(wanted, [&](const auto &other) { return same_name(name, other); });
    if (known == wanted.end()) {
      pass_section(in, name, nullptr);
      continue;
    }
    if (kept.empty() && known != wanted.begin())
      header.refuse("$MeshFormat must come before this section. Export the mesh again.");
    const long n_promised = to_integer(in.peek()).value_or(-1);
    kept += "$" + *known + "\n";
    const long n_found = pass_section(in, *known, &kept) - 1;
    kept += "$End" + *known + "\n";
    if (is_version_2 && (*known == "Nodes" || *known == "Elements") && n_found != n_promised)
      header.refuse(concat("$", *known, " has ", n_found,
                           " entries, which is not the count on its ",
                           "first line. Correct the count, or export the mesh again."));
  }
  return kept;
}

bool has_version_2(std::string_view content, const std::string &file) {
  Scanner in(content, file);
  while (!same_name(in.next_line("$MeshFormat").rest(), "$MeshFormat"))
    continue;
  const double version = in.real("the format's version");
  if (version < 2 || version >= 5 || std::floor(version) == 3)
    in.refuse(concat("version ", version, " of Gmsh's format is not supported. Save the mesh as ",
                     "version 2.2 or 4.1."));
  return version < 3;
}

ElementList to_list(const GmshModel &model, const std::string &file) {
  ElementList list{file};
  Numbering numbering;
  for (std::size_t i = 0; i < model.node_tags.size(); ++i) {
    numbering.emplace(model.node_tags[i], i);
    list.nodes.push_back(
        {model.coordinates[3 * i], model.coordinates[3 * i + 1], model.coordinates[3 * i + 2]});
  }

  const Scanner whole_file("", file, 0);
  std::map<std::pair<int, int>, Group> groups;
  // Cells come first, so that a refusal names one of them rather than one of their edges.
  for (int dimension = 3; dimension >= 0; --dimension)
    for (const GmshModel::Block &block : model.blocks) {
      if (block.dimension != dimension || block.element_tags.empty())
        continue;
      const int first = static_cast<int>(list.elements.size());
      std::vector<int> nodes(block.node_tags.size() / block.element_tags.size());
      auto node_tag = block.node_tags.begin();
      for (const std::size_t tag : block.element_tags) {
        for (int &node : nodes)
          node = whole_file.look_up(numbering, static_cast<long>(*node_tag++), "node");
        list.add(static_cast<long>(tag), 0, gmsh_type(block), nodes, block.type_name);
      }
      for (const auto &[tag, name] : block.groups) {
        Group &group = groups[{dimension, tag}];
        group.names = {std::to_string(tag)};
        // Names in a binary file have not been decoded yet.
        if (!trimmed(name).empty())
          group.names.emplace(group.names.begin(), trimmed(decode_text(name, file)));
        for (int element = first; element < std::ssize(list.elements); ++element)
          group.elements.push_back(element);
      }
    }
  for (auto &[key, group] : groups)
    list.groups.push_back(std::move(group));
  return list;
}

} // namespace

ElementList read_gmsh(std::string content, bool is_binary, const std::string &file) {
  const bool is_version_2 = has_version_2(content, file);
  if (!is_binary)
    content = mesh_sections(content, file, is_version_2);
  if (!content.starts_with("$MeshFormat") || content.find("$EndElements") == content.npos)
    throw InputError(file + " has no complete $Elements section. It is cut off, or was saved "
                            "before meshing: export the mesh again.");
  const GmshModel model = load_with_gmsh(content, is_version_2);
  if (!model.error.empty())
    throw InputError(
        concat(file, ": Gmsh cannot read this mesh: ", model.error, ". Export the mesh again."));
  return to_list(model, file);
}

} // namespace leapwave
