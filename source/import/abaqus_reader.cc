#include <leapwave/import/readers.h>

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/import/abaqus_deck.h>

#include <algorithm>

namespace leapwave {
namespace {

using Blocks = std::vector<const AbaqusBlock *>;

enum Kind { node, element };
constexpr std::array<const char *, 2> kind_names{"node", "element"};

/// Each instance of a part, and the model around them, has its own numbers and names.
struct Scope {
  std::string name;
  std::array<Numbering, 2> numbers;
  std::array<std::map<std::string, std::size_t>, 2> sets;
};

/// Cubit calls its blocks EB1, EB2, … and its side sets SS1, SS2, …
void add_cubit_id(Group &group, std::string_view prefix) {
  const std::string name = normal_name(group.names.front());
  if (name.starts_with(prefix))
    if (const auto id = to_integer(name.substr(prefix.size())))
      group.names.push_back(std::to_string(*id));
}

class AbaqusReader {
public:
  AbaqusReader(std::string_view text, const std::string &file)
      : deck(split_abaqus_deck(text, file)), list{file},
        most_entries(most_set_entries(text.size())) {}

  ElementList read() && {
    std::map<std::string, Blocks> parts;
    std::vector<Blocks> placed;
    Blocks outside, *current = &outside;
    for (const AbaqusBlock &block : deck) {
      if (block.keyword == "part")
        current = &parts[normal_name(block.required("name"))];
      else if (block.keyword == "instance")
        current = &placed.emplace_back();
      else if (block.keyword == "endpart" || block.keyword == "endinstance")
        current = &outside;
      current->push_back(&block);
    }

    for (Blocks &blocks : placed) {
      const AbaqusBlock &instance = *blocks.front();
      const auto part = parts.find(normal_name(instance.required("part")));
      if (part == parts.end())
        instance.header.refuse(concat("the part ", in_quotes(instance.option("part")),
                                      " is not defined. Export the whole model."));
      blocks.insert(blocks.begin(), part->second.begin(), part->second.end());
      const std::size_t first_node = list.nodes.size();
      read_instance(instance, blocks);
      place_instance(instance, std::span(list.nodes).subspan(first_node));
    }
    if (placed.empty())
      for (const auto &[name, blocks] : parts)
        read_instance(*blocks.front(), blocks);
    Scope model;
    read_blocks(outside, model);
    std::erase_if(list.groups, [](const Group &group) { return group.names.empty(); });
    return std::move(list);
  }

private:
  /// Ranges, sets of sets and instances let a short file describe any amount of data.
  void count_entries(double n_entries, const Scanner &where) {
    spent += n_entries;
    if (spent > static_cast<double>(most_entries))
      where.refuse(concat("sets and instances expand to more than ", most_entries, " entries, the ",
                          "limit for a file of this size. Remove the sets that are not needed, or ",
                          "export the mesh without parts."));
  }

  void read_instance(const AbaqusBlock &instance, const Blocks &blocks) {
    const std::string name = instance.required("name");
    const auto [entry, is_new] = instances.try_emplace(normal_name(name));
    if (!is_new)
      instance.header.refuse(concat("two instances are named ", in_quotes(name), ". Rename one."));
    entry->second.name = name;
    read_blocks(blocks, entry->second);
  }

  /// Goes by keyword, since a block may use what a later one defines.
  void read_blocks(const Blocks &blocks, Scope &scope) {
    const auto each = [&](std::string_view ending, bool whole, const auto &read) {
      for (const AbaqusBlock *block : blocks)
        if (whole ? block->keyword == ending : block->keyword.ends_with(ending))
          read(*block);
    };
    each("", false, [&](auto &block) { count_entries(1.0 + block.lines.size(), block.header); });
    each("node", true, [&](auto &block) { read_nodes(block, scope); });
    each("element", true, [&](auto &block) { read_elements(block, scope); });
    each("elset", true, [&](auto &block) { read_set(block, element, scope); });
    each("nset", true, [&](auto &block) { read_set(block, node, scope); });
    each("surface", true, [&](auto &block) { read_surface(block, scope); });
    each("section", false, [&](auto &block) { read_section(block, scope); });
  }

  static Group new_group(const AbaqusBlock &block, const std::string &name, const Scope &scope) {
    if (block.has("internal"))
      return {};
    return scope.name.empty() ? Group{{name}} : Group{{name, scope.name + "." + name}};
  }

  void add_to_set(const AbaqusBlock &block, Kind kind, Scope &scope,
                  const std::vector<int> &added) {
    const std::string name = block.option(kind == node ? "nset" : "elset");
    if (name.empty())
      return;
    const auto [entry, is_new] = scope.sets[kind].emplace(normal_name(name), list.groups.size());
    if (is_new) {
      list.groups.push_back(new_group(block, name, scope));
      if (kind == element && !block.has("internal"))
        add_cubit_id(list.groups.back(), "eb");
    }
    Group &group = list.groups[entry->second];
    std::vector<int> &members = kind == node ? group.nodes : group.elements;
    members.insert(members.end(), added.begin(), added.end());
  }

  void read_nodes(const AbaqusBlock &block, Scope &scope) {
    std::vector<int> added;
    for (const Scanner &line : block.lines) {
      const AbaqusColumns columns(line);
      columns.field(0, "a node number").define(scope.numbers[node], list.nodes.size(), "node");
      added.push_back(static_cast<int>(list.nodes.size()));
      list.nodes.push_back(columns.point(1)); // A normal may follow.
    }
    add_to_set(block, node, scope, added);
  }

  void read_elements(const AbaqusBlock &block, Scope &scope) {
    const std::string type_name = block.required("type");
    const auto [type, n_spare_nodes] = abaqus_type(type_name);
    std::vector<int> added;
    for (auto next = block.lines.begin(); next != block.lines.end();) {
      const long first_line = next->line(),
                 number = AbaqusColumns(*next)
                              .field(0, "an element number")
                              .define(scope.numbers[element], list.elements.size(), "element");
      std::vector<int> nodes;
      for (std::size_t first_column = 1;; first_column = 0) {
        const Scanner &line = *next++;
        const AbaqusColumns columns(line);
        for (std::size_t i = first_column; i < columns.size(); ++i)
          // A comma that leads a further line only joins it, and a connector may end at the ground.
          if (!columns.is_blank(i) || (i > 0 && (type == nullptr || type->dimension > 0)))
            nodes.push_back(
                line.look_up(scope.numbers[node], columns.integer(i, "a node number"), "node"));
        // Some writers break the lines of large elements without a comma.
        if (type == nullptr || std::ssize(nodes) >= type->n_nodes() || next == block.lines.end() ||
            (!line.rest().ends_with(',') && type->n_nodes() < 8))
          break;
      }
      if (n_spare_nodes > 0 && std::ssize(nodes) == type->n_nodes() + n_spare_nodes)
        nodes.resize(type->n_nodes());
      added.push_back(list.add(number, first_line, type, nodes, type_name));
    }
    add_to_set(block, element, scope, added);
  }

  /// Resolves a number or a set's name, either of which may follow "instance.".
  std::vector<int> resolve(std::string_view word, Kind kind, const Scope &scope,
                           const Scanner &where) {
    count_entries(1, where);
    if (const auto number = to_integer(word))
      return {where.look_up(scope.numbers[kind], *number, kind_names[kind])};
    if (const auto set = scope.sets[kind].find(normal_name(word)); set != scope.sets[kind].end()) {
      const Group &group = list.groups[set->second];
      count_entries(static_cast<double>(group.nodes.size() + group.elements.size()), where);
      return kind == node ? group.nodes : group.elements;
    }
    const std::size_t dot = word.find('.');
    const auto instance = instances.find(normal_name(word.substr(0, dot)));
    if (dot == word.npos || instance == instances.end() || !scope.name.empty())
      where.refuse(concat("the ", kind_names[kind], " set ", in_quotes(word),
                          " is not defined. Define it before it is used."));
    return resolve(word.substr(dot + 1), kind, instance->second, where);
  }

  void add_range(const Scanner &line, Kind kind, const Scope &scope, std::vector<int> &members) {
    const AbaqusColumns columns(line);
    const long first = columns.integer(0, "the first number"),
               last = columns.integer(1, "the last number");
    const long step = columns.is_blank(2) ? 1 : columns.integer(2, "a step");
    if (first < 0 || last < first || step < 1)
      line.refuse("a range needs a first number, a last one that is no smaller, and a positive "
                  "step. Correct it.");
    const long n_steps = (last - first) / step;
    count_entries(static_cast<double>(n_steps) + 1, line);
    for (long i = 0; i <= n_steps; ++i)
      if (const auto entry = scope.numbers[kind].find(first + i * step);
          entry != scope.numbers[kind].end())
        members.push_back(entry->second);
  }

  void read_set(const AbaqusBlock &block, Kind kind, Scope &scope) {
    block.required(block.keyword);
    const Scope *source = &scope;
    if (block.has("instance")) {
      const auto instance = instances.find(normal_name(block.option("instance")));
      if (instance == instances.end())
        block.header.refuse(concat("the instance ", in_quotes(block.option("instance")),
                                   " is not defined. Export the whole model."));
      source = &instance->second;
    }
    std::vector<int> members;
    if (kind == node && block.has("elset"))
      for (const int member : resolve(block.option("elset"), element, *source, block.header))
        for (int i = 0; i < list.elements[member].type->n_corners(); ++i)
          members.push_back(list.corner(list.elements[member], i));
    for (const Scanner &line : block.lines)
      if (block.has("generate"))
        add_range(line, kind, *source, members);
      else
        for (const std::string &field : comma_separated(line.rest()))
          if (!field.empty())
            std::ranges::copy(resolve(field, kind, *source, line), std::back_inserter(members));
    add_to_set(block, kind, scope, members);
  }

  /// Without a label, all sides count, of which only those on the boundary will be kept.
  void add_sides(int owner, const std::string &label, const Scanner &line, Group &surface) {
    if (label == "spos" || label == "sneg")
      return surface.elements.push_back(owner);
    const Element cell = list.elements[owner];
    const auto &sides = abaqus_sides(*cell.type);
    const bool is_side = label.starts_with('s') || label.starts_with('e');
    const long wanted =
        is_side ? to_integer(label.substr(label.starts_with("end") ? 3 : 1)).value_or(0) : 0;
    if (!label.empty() && (wanted < 1 || wanted > std::ssize(sides)))
      line.refuse(concat("element ", cell.number, " has no side ", in_quotes(label),
                         ". Use S1 to S", sides.size(), "."));
    for (long side = 0; side < std::ssize(sides); ++side)
      if (label.empty() || side + 1 == wanted) {
        count_entries(1, line);
        surface.elements.push_back(list.add_side(owner, sides[side]));
      }
  }

  void read_surface(const AbaqusBlock &block, const Scope &scope) {
    const std::string type = block.has("type") ? abaqus_word(block.option("type")) : "element";
    Group surface = new_group(block, block.required("name"), scope);
    // The other kinds are analytical or made of other surfaces, and hold no faces themselves.
    if ((type != "element" && type != "node") || block.has("combine") || block.has("crop") ||
        surface.names.empty())
      return;
    add_cubit_id(surface, "ss");
    for (const Scanner &line : block.lines) {
      std::vector<std::string> fields = comma_separated(line.rest());
      fields.resize(2);
      for (const int member : resolve(fields[0], type == "node" ? node : element, scope, line))
        if (type == "node")
          surface.nodes.push_back(member);
        else
          add_sides(member, abaqus_word(fields[1]), line, surface);
    }
    list.groups.push_back(std::move(surface));
  }

  void read_section(const AbaqusBlock &block, const Scope &scope) {
    if (!block.option("material").empty() && block.has("elset"))
      list.groups.push_back({{block.option("material")},
                             resolve(block.option("elset"), element, scope, block.header)});
  }

  std::vector<AbaqusBlock> deck;
  ElementList list;
  std::map<std::string, Scope> instances;
  std::size_t most_entries;
  double spent = 0;
};

} // namespace

ElementList read_abaqus(std::string_view text, const std::string &file) {
  return AbaqusReader(text, file).read();
}

} // namespace leapwave
