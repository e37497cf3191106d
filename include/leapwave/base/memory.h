#pragma once

#include <cstddef>
#include <iterator>
#include <vector>

namespace leapwave {

/// Collective. Returns the smallest share of memory that any rank has, in bytes.
double memory_per_rank();

/// Makes the process reuse freed memory, as getting a temporary vector from the system costs more
/// than filling it.
void keep_freed_memory();

void *allocate_aligned(std::size_t n_bytes);
void free_aligned(void *block) noexcept;

/// A range of these iterators leaves a vector's entries uninitialised.
struct Unset {
  using iterator_category = std::random_access_iterator_tag;
  using difference_type = std::ptrdiff_t;
  using value_type = Unset;
  using pointer = const Unset *;
  using reference = Unset;

  Unset operator*() const { return *this; }
  Unset &operator++() {
    ++place;
    return *this;
  }
  difference_type operator-(const Unset &other) const { return place - other.place; }
  bool operator==(const Unset &) const = default;
  operator double() const { return 0; }

  difference_type place = 0;
};

/// Aligns to cache lines, and asks for huge pages for large arrays.
template <typename T>
struct AlignedAllocator {
  using value_type = T;

  AlignedAllocator() = default;
  template <typename U>
  AlignedAllocator(const AlignedAllocator<U> &) {}

  T *allocate(std::size_t n) { return static_cast<T *>(allocate_aligned(n * sizeof(T))); }
  void deallocate(T *block, std::size_t) noexcept { free_aligned(block); }
  void construct(T *, Unset) {}
  bool operator==(const AlignedAllocator &) const = default;
};

template <typename T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

} // namespace leapwave
