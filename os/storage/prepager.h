#pragma once

#include "os/policy/allocation/allocator.h"
#include "os/storage/pager.h"
#include "os/vm/virtual_memory.h"

namespace pagelab {

/// Brings in pages that no reference has asked for yet.
class Prepager {
 public:
  struct Parts {
    Platform& platform;
    FrameTable& frames;
    Mapper& mapper;
    Pools& pools;
    Reclaimer& reclaimer;
    PageCache& cache;
    VirtualMemory& memory;
    Pager& pager;
    Allocator& allocator;
  };

  explicit Prepager(const Parts& parts);

  /// Loads the prefetcher's guesses for a fault on `missing`, as far as frames are to be had. The thread waits for
  /// them.
  void prefetch(Thread& thread, Page missing);

  /// Loads the pages into free frames, and starts the reads. Pages that are still in memory are simply mapped.
  void prepage(Thread& thread, std::span<const Page> pages);

  /// Reads those of the file's pages that are not in memory. No one waits for them.
  void read_ahead(Process& process, MemoryObject& file, PageRange pages);

  /// The same for the pages at these addresses that are in swap.
  void read_ahead_from_swap(Process& process, PageRange addresses);

  /// What to read along with the page that a fault on `address` needs: addresses for an anonymous page, and indices for
  /// a page of a file. To be called once for each fault, since the window for swap learns from it.
  PageRange plan_for_fault(Process& process, Page address, const PageRecord& page);

  /// The largest window that is worth reading ahead: in a larger one, pages would be evicted before their use.
  static std::uint64_t window_limit(const Process& process, std::uint64_t wanted) {
    return std::min<std::uint64_t>(wanted, process.pool->capacity() / 8);
  }

 private:
  bool read_in_background(Process& process, PageRecord& page);
  bool map_from_memory(Process& process, Page address, Frame frame);

  Platform& platform_;
  FrameTable& frames_;
  Mapper& mapper_;
  Pools& pools_;
  Reclaimer& reclaimer_;
  PageCache& cache_;
  VirtualMemory& memory_;
  Pager& pager_;
  Allocator& allocator_;
  std::vector<Page> guesses_;
};

}  // namespace pagelab
