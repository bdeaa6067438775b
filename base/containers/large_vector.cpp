#include "base/containers/large_vector.h"

#include <sys/mman.h>
#include <new>

namespace pagelab {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kWorthHugePage = kHugePage / 2;

}  // namespace

void* allocate_large(std::size_t bytes) {
  if (bytes < kWorthHugePage) return ::operator new(bytes);
  bytes = (bytes + kHugePage - 1) / kHugePage * kHugePage;
  void* const memory = ::operator new (bytes, std::align_val_t{kHugePage});
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);  // only advice: ordinary pages work too
#endif
  return memory;
}

void free_large(void* memory, std::size_t bytes) {
  bytes < kWorthHugePage ? ::operator delete(memory) : ::operator delete (memory, std::align_val_t{kHugePage});
}

}  // namespace pagelab
