#pragma once

#include <filesystem>
#include <optional>

namespace leapwave {

struct CgroupLimit {
  double bytes = 0;
  /// Of the group that sets the limit. All processes in and below it share the bytes.
  std::filesystem::path folder;
};

/// The lowest limit on memory of this process's control group, version 1 or 2, and of the groups
/// above it. Containers and batch systems set these. `root` is the folder that holds proc and sys.
std::optional<CgroupLimit> cgroup_memory_limit(const std::filesystem::path &root = "/");

} // namespace leapwave
