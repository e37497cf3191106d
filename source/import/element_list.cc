#include <leapwave/import/element_list.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/import/cell_map.h>

namespace leapwave {
namespace {

[[noreturn]] void refuse_element(const ElementList &list, const Element &element, int n_nodes,
                                 const std::string &problem) {
  std::vector<Point> points(n_nodes);
  for (int i = 0; i < n_nodes; ++i)
    points[i] = list.nodes[list.node(element, i)];
  std::string place;
  if (n_nodes > 0) {
    const Point centre = mean(points);
    place = " at " + to_text(centre, centre[2] == 0 ? 2 : 3);
  }
  throw InputError(concat(list.file, element.line > 0 ? concat(":", element.line) : "",
                          ": element ", element.number, place, " ", problem));
}

} // namespace

int ElementList::add(long number, long line, const ElementType *type,
                     const std::vector<int> &its_nodes, std::string_view type_name) {
  const Element element{number, line, type, element_nodes.size()};
  const int n_nodes = static_cast<int>(its_nodes.size());
  element_nodes.insert(element_nodes.end(), its_nodes.begin(), its_nodes.end());
  if (type == nullptr)
    refuse_element(*this, element, n_nodes,
                   concat("is of type ", type_name, ", which is not supported. Mesh with lines, ",
                          "triangles, quadrilaterals, tetrahedra, prisms or hexahedra of first or ",
                          "second order, or in Gmsh up to order ", max_element_order, "."));
  if (n_nodes != type->n_nodes())
    refuse_element(*this, element, n_nodes,
                   concat("has ", n_nodes, " nodes, and its type, ", type_name, ", needs ",
                          type->n_nodes(), ". Export the mesh again."));
  elements.push_back(element);
  return static_cast<int>(elements.size()) - 1;
}

int ElementList::add_side(int owner, const std::vector<int> &corners) {
  const Element cell = elements[owner];
  std::vector<int> its_nodes(corners.size());
  std::ranges::transform(corners, its_nodes.begin(), [&](int i) { return corner(cell, i); });
  const ElementType *type = common_type(cell.type->dimension - 1, std::ssize(corners));
  const int side = add(cell.number, cell.line, type, its_nodes, "");
  elements[side].owner = owner;
  return side;
}

std::vector<Point> ElementList::positions(const Element &element) const {
  std::vector<Point> points(element.type->n_nodes());
  for (int i = 0; i < element.type->n_nodes(); ++i)
    points[i] = nodes[node(element, i)];
  return points;
}

void ElementList::add_groups(std::map<long, std::vector<int>> elements_of_id) {
  for (auto &[id, members] : elements_of_id)
    groups.push_back({{std::to_string(id)}, std::move(members)});
}

void ElementList::refuse(const Element &element, const std::string &problem) const {
  refuse_element(*this, element, element.type->n_nodes(), problem);
}

} // namespace leapwave
