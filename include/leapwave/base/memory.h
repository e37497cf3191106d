#pragma once

#include <cstddef>
#include <vector>

namespace leapwave {

/// The least, over all ranks, of a rank's share of its machine's or container's memory, in bytes.
/// Collective.
double memory_per_rank();

/// Has the process reuse freed memory. Otherwise each temporary vector comes from the system anew,
/// which costs more than filling it.
void keep_freed_memory();

void *allocate_aligned(std::size_t n_bytes);
void free_aligned(void *block) noexcept;

/// Aligns to cache lines, and asks for huge pages for large arrays.
template <typename T>
struct AlignedAllocator {
  using value_type = T;

  AlignedAllocator() = default;
  template <typename U>
  AlignedAllocator(const AlignedAllocator<U> &) {}

  T *allocate(std::size_t n) { return static_cast<T *>(allocate_aligned(n * sizeof(T))); }
  void deallocate(T *block, std::size_t) noexcept { free_aligned(block); }
  bool operator==(const AlignedAllocator &) const = default;
};

template <typename T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

} // namespace leapwave
