#include <leapwave/import/abaqus_deck.h>

#include <leapwave/base/format.h>
#include <leapwave/input/names.h>

#include <algorithm>
#include <set>

namespace leapwave {
namespace {

AbaqusBlock read_keyword_line(const Scanner &header, Scanner &in) {
  std::string text(header.rest().substr(1));
  const auto continues = [&] {
    Scanner ahead = in;
    return text.ends_with(',') && !ahead.peek().starts_with('*') &&
           ahead.rest_of_line().find('=') != text.npos;
  };
  while (continues())
    text += in.next_line("more options").rest();

  const std::vector<std::string> fields = comma_separated(text);
  AbaqusBlock block{fields.empty() ? "" : normal_name(fields[0]), {}, header, {}};
  for (std::size_t i = 1; i < fields.size(); ++i) {
    const std::string_view field = fields[i];
    const std::size_t equals = field.find('=');
    block.options[normal_name(field.substr(0, equals))] =
        equals == field.npos ? "" : trimmed(field.substr(equals + 1));
  }
  return block;
}

void check_supported(const AbaqusBlock &block) {
  static const std::set<std::string> generating{"ngen",  "nfill",  "ncopy", "nmap",
                                                "elgen", "elcopy", "import"},
      mesh_data{"node", "element", "nset", "elset", "surface"};
  const std::string line = in_quotes(block.header.rest());
  if (block.keyword == "include" || (mesh_data.contains(block.keyword) && block.has("input")))
    block.header.refuse(line + " refers to another file, and a mesh must be one file. Put that "
                               "file's lines in its place.");
  const bool is_cartesian = !block.has("system") || same_name(block.option("system"), "R");
  if (generating.contains(block.keyword) || (block.keyword == "system" && !block.lines.empty()) ||
      (block.keyword == "node" && !is_cartesian))
    block.header.refuse(line + " is not supported. Export a mesh that lists each element, and each "
                               "node in global Cartesian coordinates.");
}

} // namespace

std::string AbaqusBlock::option(const std::string &name) const {
  return has(name) ? options.at(name) : "";
}

std::string AbaqusBlock::required(const std::string &name) const {
  if (option(name).empty())
    header.refuse(concat(in_quotes(header.rest()), " needs the option ", name, "=. Add it."));
  return option(name);
}

std::vector<AbaqusBlock> split_abaqus_deck(std::string_view text, const std::string &file) {
  std::vector<AbaqusBlock> blocks;
  for (Scanner in(text, file, 1, ','); in.has_more();) {
    const Scanner line = in.next_line("a line");
    if (line.rest().starts_with("**"))
      continue;
    if (line.rest().starts_with('*'))
      blocks.push_back(read_keyword_line(line, in));
    else if (!blocks.empty())
      blocks.back().lines.push_back(line);
  }
  std::ranges::for_each(blocks, check_supported);
  return blocks;
}

std::vector<std::string> comma_separated(std::string_view line) {
  std::vector<std::string> fields(1);
  bool is_quoted = false;
  for (const char c : line)
    if (c == '"')
      is_quoted = !is_quoted;
    else if (c == ',' && !is_quoted)
      fields.emplace_back();
    else
      fields.back() += c;
  for (std::string &field : fields)
    field = std::string(trimmed(field));
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
  return fields;
}

const ElementType *abaqus_type(const std::string &name) {
  // The number of nodes follows the family's letters.
  static const std::map<std::string, int> dimensions{
      {"t2d", 1},  {"t3d", 1},  {"r2d", 1},   {"ac1d", 1}, {"dc1d", 1}, {"cps", 2},
      {"cpe", 2},  {"cpeg", 2}, {"cax", 2},   {"ac2d", 2}, {"acax", 2}, {"dc2d", 2},
      {"dcax", 2}, {"m3d", 2},  {"sfm3d", 2}, {"r3d", 2},  {"s", 2},    {"ds", 2},
      {"stri", 2}, {"c3d", 3},  {"ac3d", 3},  {"dc3d", 3}};
  static const std::map<std::string, std::string> aliases{
      {"b21", "t3d2"}, {"b31", "t3d2"}, {"b22", "t3d3"}, {"b32", "t3d3"}, {"stri65", "s6"}};
  static const std::vector<ElementType> own_order{
      {1, "0 01 1"},
      {3, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 01234567 0123 4567 0145 1256 2367 "
          "0347"}};
  std::string key = normal_name(name);
  for (const auto &[alias, meaning] : aliases)
    if (key.starts_with(alias))
      key = meaning;
  for (const auto &[family, dimension] : dimensions) {
    if (!key.starts_with(family))
      continue;
    const std::string rest = key.substr(family.size());
    if (const auto n_nodes = to_integer(rest.substr(0, rest.find_first_not_of("0123456789")))) {
      const ElementType *own = find_type(own_order, dimension, *n_nodes);
      return own != nullptr ? own : common_type(dimension, *n_nodes);
    }
  }
  return nullptr;
}

const std::vector<std::vector<int>> &abaqus_sides(const ElementType &type) {
  static const std::map<std::pair<int, int>, std::vector<std::vector<int>>> sides{
      {{1, 2}, {{0}, {1}}},
      {{2, 3}, {{0, 1}, {1, 2}, {2, 0}}},
      {{2, 4}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {{3, 4}, {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}}},
      {{3, 8},
       {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}}}};
  return sides.at({type.dimension, type.n_corners()});
}

} // namespace leapwave
