#include <leapwave/base/cgroup.h>

#include <fstream>
#include <sstream>
#include <vector>

namespace leapwave {
namespace {

namespace fs = std::filesystem;

struct Mount {
  fs::path top, folder;
};

bool lists_memory(const std::string &controllers) {
  return ("," + controllers + ",").find(",memory,") != std::string::npos;
}

std::vector<Mount> mounts(const fs::path &root, bool is_version_2) {
  std::vector<Mount> found;
  std::ifstream file(root / "proc/self/mountinfo");
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    std::string word, top, folder, type, options;
    words >> word >> word >> word >> top >> folder;
    while (words >> word && word != "-") {
    }
    words >> type >> word >> options;
    if (is_version_2 ? type == "cgroup2" : type == "cgroup" && lists_memory(options))
      found.push_back({top, folder});
  }
  if (found.empty())
    found.push_back({"/", is_version_2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory"});
  return found;
}

std::vector<fs::path> folders_down_to(const fs::path &group, const Mount &mount,
                                      const fs::path &root) {
  std::vector<fs::path> folders{root / mount.folder.relative_path()};
  for (const fs::path &part : group.lexically_relative(mount.top)) {
    if (part == "." || part == "..")
      break;
    folders.push_back(folders.back() / part);
  }
  return folders;
}

} // namespace

std::optional<CgroupLimit> cgroup_memory_limit(const fs::path &root) {
  std::optional<CgroupLimit> lowest;
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string line; std::getline(file, line);) {
    std::istringstream fields(line);
    std::string id, controllers, group;
    std::getline(std::getline(std::getline(fields, id, ':'), controllers, ':'), group);
    const bool is_version_2 = controllers.empty();
    if (!is_version_2 && !lists_memory(controllers))
      continue;
    const char *const name = is_version_2 ? "memory.max" : "memory.limit_in_bytes";
    for (const Mount &mount : mounts(root, is_version_2))
      for (const fs::path &folder : folders_down_to(group, mount, root))
        // A group without a limit has "max" there, or a number beyond any machine's memory.
        if (double bytes = 0;
            std::ifstream(folder / name) >> bytes && (!lowest || bytes < lowest->bytes))
          lowest = {bytes, folder};
  }
  return lowest;
}

} // namespace leapwave
