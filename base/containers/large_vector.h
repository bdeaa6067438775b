#pragma once

#include <cstddef>
#include <vector>

namespace pagelab {

/// About as much of one table as stays in the host's nearer caches. In a larger one, prefetching pays.
constexpr std::size_t kHostNearCache = std::size_t{128} << 10;

constexpr std::size_t kHostHugePage = std::size_t{2} << 20;
constexpr std::size_t kWorthHugePage = kHostHugePage / 2;

void* allocate_large(std::size_t bytes);
void free_large(void* memory, std::size_t bytes);

/// Asks the host for huge pages under a large array. Random access to one is otherwise slowed by the host's own TLB.
template <class T>
struct LargeAllocator {
  using value_type = T;

  LargeAllocator() = default;
  template <class Other>
  explicit LargeAllocator(const LargeAllocator<Other>&) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_large(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) { free_large(memory, count * sizeof(T)); }

  friend bool operator==(const LargeAllocator&, const LargeAllocator&) = default;
};

template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

}  // namespace pagelab
