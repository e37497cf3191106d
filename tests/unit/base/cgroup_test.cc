#include "input/input_files.h"

#include <leapwave/base/cgroup.h>

namespace leapwave {
namespace {

using Cgroups = input_tests::WithFiles;

TEST_F(Cgroups, TheLowestLimitAboveTheProcessCounts) {
  EXPECT_FALSE(cgroup_memory_limit(folder));
  write("proc/self/cgroup", "0::/batch/job 7/task\n");
  write("sys/fs/cgroup/batch/job 7/task/memory.max", "max\n");
  write("sys/fs/cgroup/batch/other/memory.max", "5\n");
  EXPECT_FALSE(cgroup_memory_limit(folder));
  write("sys/fs/cgroup/memory.max", "9000000000\n");
  EXPECT_EQ(cgroup_memory_limit(folder).value().bytes, 9e9);
  write("sys/fs/cgroup/batch/job 7/memory.max", "4000000000\n");
  EXPECT_EQ(cgroup_memory_limit(folder).value().bytes, 4e9);
  EXPECT_EQ(cgroup_memory_limit(folder).value().folder, folder / "sys/fs/cgroup/batch/job 7");
}

TEST_F(Cgroups, Version1HasAControllerForMemory) {
  write("proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/slurm/job\n0::/\n");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "5\n");
  write("sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes", "2000000\n");
  EXPECT_EQ(cgroup_memory_limit(folder).value().bytes, 2e6);
}

TEST_F(Cgroups, AContainerSeesOnlyItsOwnPartOfTheTree) {
  write("proc/self/cgroup", "4:hugetlb,memory:/docker/abc/inner\n");
  write("proc/self/mountinfo",
        "30 25 0:26 /docker/abc /groups/cpu ro - cgroup cgroup rw,cpu\n"
        "31 25 0:27 /docker/abc /groups/mem ro master:9 - cgroup cgroup rw,hugetlb,memory\n");
  write("groups/mem/memory.limit_in_bytes", "3000\n");
  EXPECT_EQ(cgroup_memory_limit(folder).value().bytes, 3000);
  write("groups/mem/inner/memory.limit_in_bytes", "1000\n");
  EXPECT_EQ(cgroup_memory_limit(folder).value().bytes, 1000);
}

} // namespace
} // namespace leapwave
