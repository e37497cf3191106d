#include <leapwave/import/gmsh_partition.h>

#include <leapwave/import/gmsh_text.h>
#include <leapwave/import/scanner.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <set>

namespace leapwave {
namespace {

/// After the section's first line. Empty if there is none.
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

std::optional<long> lone_partition(std::string_view content, bool is_binary, const GmshModel &model,
                                   const std::string &file) {
  if (gmsh_version(content, file) == 2)
    return in_version_2(section(content, "$Elements", file), is_binary, model);
  return in_version_4(section(content, "$PartitionedEntities", file), is_binary, model);
}

} // namespace leapwave
