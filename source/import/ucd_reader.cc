#include <leapwave/import/readers.h>

#include <leapwave/base/names.h>
#include <leapwave/import/scanner.h>

namespace leapwave {
namespace {

const ElementType *ucd_type(std::string_view name) {
  static const std::map<std::string, const ElementType *> types{
      {"pt", common_type(0, 1)},   {"line", common_type(1, 2)}, {"tri", common_type(2, 3)},
      {"quad", common_type(2, 4)}, {"tet", common_type(3, 4)},  {"prism", common_type(3, 6)},
      {"hex", common_type(3, 8)}};
  const auto entry = types.find(normal_name(name));
  return entry == types.end() ? nullptr : entry->second;
}

} // namespace

ElementList read_ucd(std::string_view text, const std::string &file) {
  Scanner in(text, file);
  const auto skip_comments = [&] {
    while (in.peek().starts_with('#'))
      in.rest_of_line();
  };
  skip_comments();
  const long n_nodes = in.count("the number of nodes"), n_cells = in.count("the number of cells");
  bool has_data = false;
  for (Scanner header = in.next_line("the sizes of the data"); header.has_more();)
    has_data = header.integer("the size of the data") != 0 || has_data;

  ElementList list{file};
  Numbering numbering;
  for (long i = 0; i < n_nodes; ++i) {
    skip_comments();
    Scanner line = in.next_line("a node");
    line.define(numbering, list.nodes.size(), "node");
    list.nodes.push_back(line.point());
    line.expect_end();
  }

  std::map<long, std::vector<int>> elements_of_id;
  for (long i = 0; i < n_cells; ++i) {
    skip_comments();
    Scanner line = in.next_line("a cell");
    const long number = line.integer("a cell number"), id = line.integer("a material id");
    const std::string_view type = line.word("a cell type");
    std::vector<int> nodes;
    while (line.has_more())
      nodes.push_back(line.look_up(numbering, line.integer("a node number"), "node"));
    elements_of_id[id].push_back(list.add(number, line.line(), ucd_type(type), nodes, type));
  }
  skip_comments();
  if (!has_data && in.has_more())
    in.refuse("the file goes on after the cells that its first line counts. Correct the count.");
  list.add_groups(std::move(elements_of_id));
  return list;
}

} // namespace leapwave
