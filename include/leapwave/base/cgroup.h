#pragma once

#include <filesystem>
#include <optional>

namespace leapwave {

struct CgroupLimit {
  double bytes = 0;
  /// All processes in and below the group with this folder share the bytes.
  std::filesystem::path folder;
};

/// Returns the lowest memory limit of this process's control group (version 1 or 2) and those above
/// it, as containers and batch systems set them. `root` holds proc and sys.
std::optional<CgroupLimit> cgroup_memory_limit(const std::filesystem::path &root = "/");

} // namespace leapwave
