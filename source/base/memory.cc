#include <leapwave/base/cgroup.h>
#include <leapwave/base/communicator.h>
#include <leapwave/base/memory.h>
#include <leapwave/base/parallel.h>

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <new>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace leapwave {
namespace {

constexpr std::size_t cache_line = 64;

int n_ranks_in(MPI_Comm group) {
  int n = 1;
  MPI_Comm_size(group, &n);
  return n;
}

/// A batch system may limit each rank by itself, or all those on a machine together.
double share_of_cgroup(MPI_Comm machine) {
  const std::optional<CgroupLimit> limit = cgroup_memory_limit();
  const auto colour =
      static_cast<int>(limit ? hash_value(limit->folder) % parallel::largest_count : 0);
  MPI_Comm group = MPI_COMM_NULL;
  MPI_Comm_split(machine, colour, 0, &group);
  const int n_sharing = n_ranks_in(group);
  MPI_Comm_free(&group);
  return limit ? limit->bytes / n_sharing : std::numeric_limits<double>::infinity();
}

} // namespace

double memory_per_rank() {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(parallel::communicator(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const double installed = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  double bytes = std::min(installed / n_ranks_in(machine), share_of_cgroup(machine));
  MPI_Comm_free(&machine);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  return parallel::min(bytes);
}

void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

void *allocate_aligned(std::size_t n_bytes) {
  // glibc's own aligned allocation asks for more than a freed block of the same size has, and so
  // never reuses one. The byte before the block tells how far it was moved.
  auto *start = static_cast<unsigned char *>(::operator new(n_bytes + cache_line));
  const std::size_t shift = cache_line - reinterpret_cast<std::uintptr_t>(start) % cache_line;
  start[shift - 1] = static_cast<unsigned char>(shift);
  void *block = start + shift;
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = 2 << 20;
  if (n_bytes >= 2 * huge_page) {
    const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(block) % huge_page;
    madvise(static_cast<char *>(block) + skipped, (n_bytes - skipped) / huge_page * huge_page,
            MADV_HUGEPAGE);
  }
#endif
  return block;
}

void free_aligned(void *block) noexcept {
  auto *bytes = static_cast<unsigned char *>(block);
  ::operator delete(bytes - bytes[-1]);
}

} // namespace leapwave
