#pragma once

#include <leapwave/import/element_type.h>

#include <map>
#include <memory>
#include <unordered_map>

namespace leapwave {

struct Element {
  long number = 0;
  /// The line is 0 if it is not known.
  long line = 0;
  const ElementType *type = nullptr;
  std::size_t first_node = 0;
  /// A file may give an element as a side of this one.
  int owner = -1;
};

/// A group's cells are a material; its faces, or those between its nodes, are a boundary.
struct Group {
  std::vector<std::string> names;
  std::vector<int> elements = {}, nodes = {};
};

/// It maps a file's node or element numbers to places in the ElementList.
using Numbering = std::unordered_map<long, int>;

/// This limit on the members of all groups keeps memory in proportion to the file's size.
constexpr std::size_t most_set_entries(std::size_t n_bytes) {
  return 2'000'000 + 16 * n_bytes;
}

struct ElementList {
  /// Refuses an element whose `type` is null; `type_name` is what the file calls it.
  int add(long number, long line, const ElementType *type, const std::vector<int> &its_nodes,
          std::string_view type_name);

  int add_side(int owner, const std::vector<int> &corners);

  void add_groups(std::map<long, std::vector<int>> elements_of_id);

  int node(const Element &element, int i) const { return element_nodes[element.first_node + i]; }
  int corner(const Element &element, int i) const {
    return node(element, element.type->corner_nodes[i]);
  }

  std::vector<Point> positions(const Element &element) const;

  /// Throws "file:line: element 7 at (1, 2) " and the `problem`.
  [[noreturn]] void refuse(const Element &element, const std::string &problem) const;

  std::string file;
  std::vector<Point> nodes = {};
  std::vector<Element> elements = {};
  std::vector<int> element_nodes = {};
  std::vector<Group> groups = {};
  std::vector<std::string> notes = {};
  std::vector<std::string> warnings = {};
  /// This keeps alive the types that a reader has made for the file.
  std::vector<std::shared_ptr<const ElementType>> own_types = {};
};

} // namespace leapwave
