#include "base/containers/large_vector.h"

#include <sys/mman.h>
#include <new>

namespace pagelab {

void* allocate_large(std::size_t bytes) {
  if (bytes < kWorthHugePage) return ::operator new(bytes);
  bytes = (bytes + kHostHugePage - 1) / kHostHugePage * kHostHugePage;
  void* const memory = ::operator new (bytes, std::align_val_t{kHostHugePage});
#ifdef MADV_HUGEPAGE
  madvise(memory, bytes, MADV_HUGEPAGE);  // only advice: ordinary pages work too
#endif
  return memory;
}

void free_large(void* memory, std::size_t bytes) {
  bytes < kWorthHugePage ? ::operator delete(memory) : ::operator delete (memory, std::align_val_t{kHostHugePage});
}

}  // namespace pagelab
