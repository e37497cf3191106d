#pragma once

#include <optional>
#include <string>
#include <vector>

namespace leapwave {

struct GmshModel {
  /// A block holds the elements of one type in one entity.
  struct Block {
    int type = 0, dimension = 0, order = 0, n_nodes = 0, n_corners = 0;
    std::string type_name;
    /// These coordinates refer to Gmsh's reference element.
    std::vector<double> unit_nodes;
    std::vector<int> physical_tags, partitions;
    std::vector<std::size_t> element_tags, node_tags;

    template <typename Archive>
    void serialize(Archive &archive, unsigned int) {
      archive &type &dimension &order &n_nodes &n_corners &type_name &unit_nodes;
      archive &physical_tags &partitions &element_tags &node_tags;
    }
  };

  std::string error;
  std::vector<std::size_t> node_tags;
  std::vector<double> coordinates;
  std::vector<Block> blocks;

  template <typename Archive>
  void serialize(Archive &archive, unsigned int) {
    archive &error &node_tags &coordinates &blocks;
  }
};

/// `content` must start with $MeshFormat: Gmsh runs what it does not recognise as a script.
GmshModel load_with_gmsh(std::string_view content, bool is_version_2);

/// Returns the partition that all elements are in, if the mesh has others too.
std::optional<long> lone_partition(std::string_view content, bool is_binary, const GmshModel &model,
                                   const std::string &file);

} // namespace leapwave
