#include <leapwave/import/readers.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/import/gmsh_library.h>
#include <leapwave/import/gmsh_text.h>
#include <leapwave/import/scanner.h>

namespace leapwave {
namespace {

/// Returns null for pyramids, polygons and orders that are too high.
std::shared_ptr<const ElementType> gmsh_type(const GmshModel::Block &block) {
  const ElementType *linear = common_type(block.dimension, block.n_corners);
  if (block.dimension == 0)
    return std::make_shared<ElementType>(*common_type(0, 1));
  const std::size_t stride = block.unit_nodes.size() / std::max(block.n_nodes, 1);
  if (linear == nullptr || block.order < 1 || block.order > max_element_order ||
      stride < static_cast<std::size_t>(block.dimension))
    return nullptr;
  // The first node is the lowest corner: at 0 in a simplex's directions and at −1 in the others.
  const std::vector<double> &unit = block.unit_nodes;
  std::vector<LatticePoint> lattice(block.n_nodes);
  for (std::size_t i = 0; i < lattice.size(); ++i)
    for (int d = 0; d < block.dimension; ++d)
      lattice[i][d] = static_cast<int>(
          std::lround(block.order * (unit[i * stride + d] - unit[d]) / (1 - unit[d])));
  return std::make_shared<ElementType>(block.dimension, block.n_corners, block.order, lattice);
}

/// In version 2, the library keeps only one of the elements that have the same number.
void check_none_dropped(std::string_view content, const ElementList &list) {
  constexpr std::string_view opening = "\n$Elements";
  const std::size_t start = content.find(opening);
  Scanner in(start == content.npos ? "" : content.substr(start + opening.size()), list.file, 0);
  if (const long n = in.integer("the number of elements"); n != std::ssize(list.elements))
    in.refuse(concat("$Elements counts ", n, " elements, but they have ", list.elements.size(),
                     " different numbers. Give each its own number."));
}

/// One entity in many groups lets a short file describe any amount of data.
void check_memberships(const GmshModel &model, std::size_t n_bytes, const std::string &file) {
  std::size_t n = 0;
  for (const GmshModel::Block &block : model.blocks)
    n += block.physical_tags.size() * block.element_tags.size();
  if (n > most_set_entries(n_bytes))
    throw InputError(concat(file, ": its physical groups have ", n,
                            " members in all, and the limit ", "for a file of this size is ",
                            most_set_entries(n_bytes), ". Remove the groups that are not needed."));
}

ElementList to_list(const GmshModel &model, const PhysicalNames &names, const std::string &file) {
  ElementList list{file};
  Numbering numbering;
  for (std::size_t i = 0; i < model.node_tags.size(); ++i) {
    numbering.emplace(model.node_tags[i], i);
    list.nodes.push_back(
        {model.coordinates[3 * i], model.coordinates[3 * i + 1], model.coordinates[3 * i + 2]});
  }

  const Scanner whole_file("", file, 0);
  std::map<std::pair<int, int>, Group> groups;
  std::map<int, const ElementType *> types;
  // Cells come first, so that a refusal names one of them rather than one of their edges.
  for (int dimension = 3; dimension >= 0; --dimension)
    for (const GmshModel::Block &block : model.blocks) {
      if (block.dimension != dimension || block.element_tags.empty())
        continue;
      if (!types.contains(block.type))
        types[block.type] = list.own_types.emplace_back(gmsh_type(block)).get();
      const ElementType *type = types[block.type];
      const int first = static_cast<int>(list.elements.size());
      std::vector<int> nodes(block.node_tags.size() / block.element_tags.size());
      auto node_tag = block.node_tags.begin();
      for (const std::size_t tag : block.element_tags) {
        for (int &node : nodes)
          node = whole_file.look_up(numbering, static_cast<long>(*node_tag++), "node");
        list.add(static_cast<long>(tag), 0, type, nodes, block.type_name);
      }
      for (const int tag : block.physical_tags) {
        Group &group = groups[{dimension, tag}];
        group.names = {std::to_string(tag)};
        if (const auto name = names.find({dimension, tag});
            name != names.end() && !name->second.empty())
          group.names.insert(group.names.begin(), name->second);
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
  const bool is_version_2 = gmsh_version(content, file) == 2;
  const bool is_periodic = content.find("\n$Periodic") != content.npos;
  PhysicalNames names;
  if (is_binary)
    names = take_physical_names(content, file);
  else
    content = checked_gmsh_text(content, file, names);
  if (!content.starts_with("$MeshFormat") || content.find("$EndElements") == content.npos)
    throw InputError(file + " has no complete $Elements section. It is cut off, or was saved "
                            "before meshing: export the mesh again.");
  const GmshModel model = load_with_gmsh(content, is_version_2);
  if (!model.error.empty())
    throw InputError(
        concat(file, ": Gmsh cannot read this mesh: ", model.error, ". Export the mesh again."));
  check_memberships(model, content.size(), file);
  ElementList list = to_list(model, names, file);
  if (is_version_2)
    check_none_dropped(content, list);
  if (const std::optional<long> partition = lone_partition(content, is_binary, model, file))
    list.warnings.push_back(concat(
        file, " holds only partition ", *partition, " of a partitioned mesh, so its cuts are ",
        "boundaries. Save all partitions in one file, with Mesh.PartitionSplitMeshFiles = 0."));
  if (is_periodic)
    list.notes.emplace_back("The mesh's periodic pairs are ignored: each side is a boundary.");
  return list;
}

} // namespace leapwave
