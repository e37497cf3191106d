#include <leapwave/import/vtk_grid.h>

#include <leapwave/base/format.h>

#include <algorithm>
#include <bit>
#include <cstdint>

namespace leapwave {
namespace {

/// Up to here a double holds every whole number.
constexpr double largest_whole_number = 1e15;

std::size_t size_of(std::string_view type) {
  const auto has = [&](const char *part) { return type.find(part) != type.npos; };
  if (has("64") || has("long") || type == "double")
    return 8;
  if (has("16") || has("short"))
    return 2;
  if (has("8") || has("char"))
    return 1;
  return has("int") || has("float") || type == "vtkidtype" ? 4 : 0;
}

void add_id_groups(const VtkGrid &grid, ElementList &list) {
  int dimension = 0;
  for (const Element &element : list.elements)
    dimension = std::max(dimension, element.type->dimension);
  std::map<long, std::vector<int>> elements_of_id;
  for (int cell = 0; cell < std::ssize(list.elements); ++cell) {
    const bool is_face = list.elements[cell].type->dimension < dimension;
    const auto &ids = is_face && !grid.boundary_ids.empty() ? grid.boundary_ids : grid.ids;
    if (!ids.empty())
      elements_of_id[ids[cell]].push_back(cell);
  }
  list.add_groups(std::move(elements_of_id));
}

} // namespace

ElementList vtk_elements(const VtkGrid &grid, const std::string &file,
                         std::string_view disagreement) {
  const auto &[points, offsets, connectivity, types, ids, boundary_ids] = grid;
  const Scanner whole_file("", file, 0);
  const auto fits = [&](const auto &array) {
    return array.empty() || array.size() == grid.types.size();
  };
  if (offsets.size() != types.size() + 1 || !fits(ids) || !fits(boundary_ids) ||
      offsets.front() != 0 || offsets.back() != std::ssize(connectivity) ||
      !std::ranges::is_sorted(offsets))
    whole_file.refuse(concat(disagreement, " do not agree on the cells. The file is cut off or ",
                             "damaged: export the mesh again."));
  ElementList list{file, points};
  for (long cell = 0; cell < std::ssize(types); ++cell) {
    std::vector<int> nodes;
    for (long i = offsets[cell]; i < offsets[cell + 1]; ++i) {
      if (connectivity[i] < 0 || connectivity[i] >= std::ssize(points))
        whole_file.refuse(concat("element ", cell, " uses point ", connectivity[i],
                                 ", but there are ", points.size(), " points, counted from 0."));
      nodes.push_back(static_cast<int>(connectivity[i]));
    }
    const ElementType *type = vtk_type(types[cell], std::ssize(nodes));
    if (type != nullptr && types[cell] == vtk_lagrange_hexahedron)
      update_lagrange_hexahedron(*type, points, nodes);
    list.add(cell, 0, type, nodes, std::to_string(types[cell]));
  }
  add_id_groups(grid, list);
  return list;
}

VtkNumberType::VtkNumberType(std::string_view name)
    : size(size_of(name)), is_real(name == "double" || name.find("float") != name.npos),
      is_unsigned(name.starts_with('u') || name.starts_with("vtktypeu")) {}

std::vector<double> VtkNumberType::decode(std::string_view bytes, bool is_big_endian) const {
  const std::size_t n_unused = 64 - 8 * size;
  std::vector<double> values(bytes.size() / size);
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::uint64_t bits = 0;
    for (std::size_t k = 0; k < size; ++k)
      bits = bits << 8 |
             static_cast<unsigned char>(bytes[i * size + (is_big_endian ? k : size - 1 - k)]);
    if (is_real)
      values[i] = size == 8 ? std::bit_cast<double>(bits)
                            : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    else if (is_unsigned)
      values[i] = static_cast<double>(bits);
    else
      values[i] = static_cast<double>(static_cast<std::int64_t>(bits << n_unused) >> n_unused);
  }
  return values;
}

std::vector<long> whole_numbers(const std::vector<double> &values, const Scanner &place,
                                std::string_view array) {
  std::vector<long> result;
  result.reserve(values.size());
  for (const double value : values) {
    if (value != std::floor(value) || std::abs(value) > largest_whole_number)
      place.refuse(concat(array, " holds ", value, " where a whole number should be. Correct it, ",
                          "or export the mesh again."));
    result.push_back(static_cast<long>(value));
  }
  return result;
}

} // namespace leapwave
