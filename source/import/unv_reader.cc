#include <leapwave/import/readers.h>

#include <leapwave/base/format.h>
#include <leapwave/import/scanner.h>

#include <algorithm>

namespace leapwave {
namespace {

/// Descriptors up to 32 are beams, those below 100 are plane, and those from 111 to 118 solid.
const ElementType *unv_type(long descriptor, long n_nodes) {
  static const std::vector<ElementType> parabolic{
      {1, "0 01 1"},
      {2, "0 01 1 12 2 20"},
      {2, "0 01 1 12 2 23 3 30"},
      {3, "0 01 1 12 2 20 03 13 23 3"},
      {3, "0 01 1 12 2 20 03 14 25 3 34 4 45 5 53"},
      {3, "0 01 1 12 2 23 3 30 04 15 26 37 4 45 5 56 6 67 7 74"}};
  constexpr long lumped_mass = 161;
  if (descriptor == lumped_mass)
    return common_type(0, n_nodes);
  if (descriptor > 118 || (descriptor >= 100 && descriptor < 111))
    return nullptr;
  const int dimension = descriptor <= 32 ? 1 : descriptor < 100 ? 2 : 3;
  const ElementType *type = common_type(dimension, n_nodes);
  const bool is_linear = type != nullptr && type->n_corners() == n_nodes;
  return is_linear ? type : find_type(parabolic, dimension, n_nodes);
}

class UnvReader {
public:
  UnvReader(std::string_view text, const std::string &file) : in(text, file), list{file} {}

  ElementList read() && {
    while (in.has_more()) {
      if (in.integer("the -1 that opens a dataset") != -1)
        in.refuse("a dataset must open with -1. Export the mesh again.");
      const long dataset = in.integer("the number of a dataset");
      while (has_record())
        if (dataset == 2411 || dataset == 781)
          read_node();
        else if (dataset == 2412)
          read_element();
        else if (dataset == 2435 || dataset == 2452 || dataset == 2467 || dataset == 2477)
          read_group(4);
        else if (dataset == 2417 || dataset == 2429 || dataset == 2430 || dataset == 2432)
          read_group(2);
        else
          in.rest_of_line();
    }
    std::ranges::for_each(groups, [&](const WrittenGroup &group) { add_group(group); });
    return std::move(list);
  }

private:
  /// It keeps the file's numbers, since a group may come before its members.
  struct WrittenGroup {
    std::string name;
    Scanner place;
    std::vector<long> nodes = {}, elements = {};
  };

  /// Passes the line that closes the dataset.
  bool has_record() {
    Scanner ahead = in;
    if (ahead.next_line("the -1 that closes the dataset").rest() != "-1")
      return in.has_more();
    in = ahead;
    return false;
  }

  void skip_integers(int n) {
    for (int i = 0; i < n; ++i)
      in.integer("a whole number");
  }

  void read_node() {
    in.define(nodes, list.nodes.size(), "node");
    skip_integers(3);
    list.nodes.push_back(in.point());
  }

  void read_element() {
    const long line = in.line(), number = in.define(elements, list.elements.size(), "element");
    const long descriptor = in.integer("an element's descriptor");
    skip_integers(3);
    const long n_nodes = in.count("the number of nodes");
    if (descriptor <= 32)
      skip_integers(3); // A beam lists its orientation and cross sections.
    list.add(number, line, unv_type(descriptor, n_nodes), in.nodes(nodes, n_nodes),
             std::to_string(descriptor) + " with " + std::to_string(n_nodes) + " nodes");
  }

  void read_group(int n_fields) {
    constexpr long node_code = 7, element_code = 8;
    const long number = in.integer("a group number");
    skip_integers(6);
    const long n_members = in.count("the size of a group");
    in.rest_of_line();
    const Scanner place = in;
    const std::string_view name = in.rest_of_line();
    WrittenGroup group{name.empty() ? std::to_string(number) : std::string(name), place};
    for (long i = 0; i < n_members; ++i) {
      const long code = in.integer("a member's kind"), member = in.integer("a member's number");
      if (code == node_code)
        group.nodes.push_back(member);
      else if (code == element_code)
        group.elements.push_back(member);
      skip_integers(n_fields - 2);
    }
    groups.push_back(std::move(group));
  }

  void add_group(const WrittenGroup &written) {
    Group group{{written.name}};
    for (const long node : written.nodes)
      group.nodes.push_back(written.place.look_up(nodes, node, "node"));
    // Gmsh lists the elements of a group of points, but has no way to write them.
    if (std::ranges::any_of(written.elements, [&](long n) { return elements.contains(n); }))
      for (const long element : written.elements)
        group.elements.push_back(written.place.look_up(elements, element, "element"));
    else if (!written.elements.empty() && written.nodes.empty())
      list.notes.push_back(concat("The group ", in_quotes(written.name), " is ignored: the file ",
                                  "does not hold its elements, as with Gmsh's points."));
    list.groups.push_back(std::move(group));
  }

  Scanner in;
  ElementList list;
  Numbering nodes, elements;
  std::vector<WrittenGroup> groups;
};

} // namespace

ElementList read_unv(std::string_view text, const std::string &file) {
  return UnvReader(text, file).read();
}

} // namespace leapwave
