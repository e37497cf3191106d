#include <leapwave/import/gmsh_library.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/import/child_process.h>
#include <leapwave/import/gmsh_text.h>
#include <leapwave/import/scanner.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>
#include <gmsh.h>

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <set>
#include <sstream>

namespace leapwave {
namespace {

void add_blocks(GmshModel &model, int dimension, int entity,
                const std::vector<int> &physical_tags) {
  GmshModel::Block block;
  // A negative tag only says that the group takes the entity in reverse.
  for (const int tag : physical_tags)
    if (tag != 0)
      block.physical_tags.push_back(std::abs(tag));
  gmsh::model::getPartitions(dimension, entity, block.partitions);

  std::vector<int> types;
  std::vector<std::vector<std::size_t>> element_tags, node_tags;
  gmsh::model::mesh::getElements(types, element_tags, node_tags, dimension, entity);
  for (std::size_t i = 0; i < types.size(); ++i) {
    block.type = types[i];
    block.unit_nodes.clear();
    gmsh::model::mesh::getElementProperties(types[i], block.type_name, block.dimension, block.order,
                                            block.n_nodes, block.unit_nodes, block.n_corners);
    model.blocks.push_back(block);
    model.blocks.back().element_tags = std::move(element_tags[i]);
    model.blocks.back().node_tags = std::move(node_tags[i]);
  }
}

GmshModel load(const std::string &path, bool is_version_2) {
  GmshModel model;
  // Gmsh hangs physical groups on entities, but in version 2 each element has its own, and many
  // writers put all elements in one entity. Swapping the two tags keeps the groups apart.
  gmsh::option::setNumber("Mesh.SwitchElementTags", is_version_2 ? 1 : 0);
  gmsh::option::setNumber("Mesh.PartitionConvertMsh2", 0);
  gmsh::option::setNumber("Mesh.IgnoreParametrization", 1);
  gmsh::merge(path);
  // Asked about a prism of third order, Gmsh reports an error in tables that we do not use.
  gmsh::option::setNumber("General.AbortOnError", 0);

  std::vector<double> parametric;
  gmsh::model::mesh::getNodes(model.node_tags, model.coordinates, parametric, -1, -1, false, false);
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities);
  for (const auto &[dimension, entity] : entities) {
    // The library takes a negative tag to mean all entities.
    if (entity < 0)
      return {concat("the tag ", entity, " is negative"), {}, {}, {}};
    std::vector<int> physical_tags{entity};
    if (!is_version_2)
      gmsh::model::getPhysicalGroupsForEntity(dimension, entity, physical_tags);
    add_blocks(model, dimension, entity, physical_tags);
  }
  return model;
}

/// Skips errors that only say that `path` failed to load.
std::string logged_error(const std::string &path) {
  std::vector<std::string> log;
  gmsh::logger::get(log);
  constexpr std::string_view prefix = "Error: ";
  for (const std::string &entry : log)
    if (entry.starts_with(prefix) && entry.find(path) == entry.npos)
      return entry.substr(prefix.size());
  return "its counts and its data do not agree";
}

std::string load_and_pack(std::string_view content, bool is_version_2) {
  // Gmsh also runs NAME.opt if that lies beside NAME. Nothing lies beside a file in memory.
  const int descriptor = ::memfd_create("mesh", 0);
  const std::string path = "/proc/self/fd/" + std::to_string(descriptor);
  GmshModel model;
  gmsh::initialize(0, nullptr, false);
  gmsh::logger::start();
  try {
    if (write_all(descriptor, content))
      model = load(path, is_version_2);
    else
      model.error = "there is no room for a copy of it in memory";
  } catch (...) {
    model.error = logged_error(path);
  }
  std::ostringstream bytes;
  boost::archive::binary_oarchive(bytes) << model;
  return std::move(bytes).str();
}

Scanner section(std::string_view content, const std::string &name, const std::string &file) {
  const std::size_t start = content.find("\n" + name);
  Scanner in(start == content.npos ? "" : content.substr(start + 1), file, 0);
  in.rest_of_line();
  return in;
}

template <typename Binary>
long next_number(Scanner &in, bool is_binary) {
  if (!is_binary)
    return in.integer("a whole number");
  Binary value = 0;
  std::memcpy(&value, in.bytes(sizeof(value), "a whole number").data(), sizeof(value));
  return static_cast<long>(value);
}

std::optional<long> in_version_4(Scanner in, bool is_binary, const GmshModel &model) {
  if (in.rest().empty() || next_number<std::uint64_t>(in, is_binary) < 2)
    return std::nullopt;
  int dimension = 0;
  for (const GmshModel::Block &block : model.blocks)
    dimension = std::max(dimension, block.dimension);
  std::set<int> partitions;
  for (const GmshModel::Block &block : model.blocks)
    if (block.dimension == dimension)
      partitions.insert(block.partitions.begin(), block.partitions.end());
  return partitions.size() == 1 ? std::optional<long>(*partitions.begin()) : std::nullopt;
}

/// An element's tags are its group, its entity, a count, its partition and those it is a ghost of.
/// The library keeps only the first two.
std::optional<long> in_version_2(Scanner in, bool is_binary, const GmshModel &model) {
  constexpr long partition_tag = 3;
  const auto next = [&] { return next_number<std::int32_t>(in, is_binary); };
  std::map<long, long> n_nodes_of_type;
  for (const GmshModel::Block &block : model.blocks)
    n_nodes_of_type[block.type] = block.n_nodes;

  std::set<long> partitions;
  long n_left = in.next_line("the count").integer("the number of elements");
  for (long type = 0, n_in_run = 0, n_tags = 0; n_left > 0; --n_left, --n_in_run) {
    if (is_binary && n_in_run == 0) {
      type = next();
      n_in_run = next();
      n_tags = next();
    }
    next();
    if (!is_binary) {
      type = next();
      n_tags = next();
    }
    if (n_tags <= partition_tag || !n_nodes_of_type.contains(type))
      return std::nullopt;
    for (long i = 0; i < n_tags + n_nodes_of_type[type]; ++i)
      if (const long value = next(); i == partition_tag)
        partitions.insert(value);
  }
  if (partitions.size() != 1 || *partitions.begin() < 1)
    return std::nullopt;
  // The file does not count the partitions, but a piece keeps the node numbers of the whole.
  const bool lacks_nodes = std::ranges::any_of(
      model.node_tags, [&](std::size_t tag) { return tag > model.node_tags.size(); });
  return *partitions.begin() > 1 || lacks_nodes ? std::optional(*partitions.begin()) : std::nullopt;
}

} // namespace

GmshModel load_with_gmsh(std::string_view content, bool is_version_2) {
  if (!content.starts_with("$MeshFormat"))
    throw std::invalid_argument("Gmsh may only be given a mesh.");
  // The library trusts the counts in a file, and crashes or fills the memory if they are wrong.
  auto answer = run_in_child_process([&] { return load_and_pack(content, is_version_2); },
                                     allowance_to_read(content.size()));
  GmshModel model;
  if (!answer) {
    model.error = "its counts or tags are not valid";
    return model;
  }
  std::istringstream bytes(std::move(*answer));
  boost::archive::binary_iarchive(bytes) >> model;
  return model;
}

std::optional<long> lone_partition(std::string_view content, bool is_binary, const GmshModel &model,
                                   const std::string &file) {
  if (gmsh_version(content, file) == 2)
    return in_version_2(section(content, "$Elements", file), is_binary, model);
  return in_version_4(section(content, "$PartitionedEntities", file), is_binary, model);
}

} // namespace leapwave
