#pragma once

#include <leapwave/import/element_type.h>

#include <map>
#include <memory>
#include <string>
#include <unordered_map>

namespace leapwave {

struct Element {
  /// As in the file.
  long number = 0;
  /// 0 if it is not known.
  long line = 0;
  const ElementType *type = nullptr;
  std::size_t first_node = 0;
  /// The element that this is a side of, if the file gives it in that way.
  int owner = -1;
};

/// Its cells are a material; its faces, or the faces between its nodes, are a boundary.
struct Group {
  std::vector<std::string> names;
  std::vector<int> elements = {}, nodes = {};
};

/// From the numbers that a file gives its nodes or elements to their places in the ElementList.
using Numbering = std::unordered_map<long, int>;

/// How many members all groups of a file may have, so that memory stays in proportion to its size.
constexpr std::size_t most_set_entries(std::size_t n_bytes) {
  return 2'000'000 + 16 * n_bytes;
}

/// What a mesh file holds, whatever its format.
struct ElementList {
  /// Refuses an element whose `type` is null; `type_name` is what the file calls it.
  int add(long number, long line, const ElementType *type, const std::vector<int> &its_nodes,
          std::string_view type_name);

  /// Adds the side with these of the `owner`'s corners as an element.
  int add_side(int owner, const std::vector<int> &corners);

  /// Makes a group of each id's elements.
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
  /// For the user, on what the file holds and is not used.
  std::vector<std::string> notes = {};
  std::vector<std::string> warnings = {};
  /// Keeps alive the types that a reader has made for this file.
  std::vector<std::shared_ptr<const ElementType>> own_types = {};
};

} // namespace leapwave
