#pragma once

#include <deque>

#include "os/frames/pools.h"
#include "os/storage/page_cache.h"

namespace pagelab {

/// Says which page an address means, and changes address spaces as system calls ask. It reads and writes no page.
class VirtualMemory {
 public:
  VirtualMemory(Platform& platform, ObjectTable& objects, PageCache& cache, Mapper& mapper, Pools& pools,
                Oracle& oracle)
      : platform_(platform), objects_(objects), cache_(cache), mapper_(mapper), pools_(pools), oracle_(oracle) {}

  /// Gives the processes of each family the regions that `Program::share` asks for.
  void set_up(std::deque<Process>& processes);

  /// The page at an address, which is made if it is new. Null if the process may not touch the address.
  /// For a store this may be a page that has yet to be copied.
  PageRecord* page_at(Process& process, Page page, Access access);

  /// The same for a guess or prepaging, which must not decide whether a page is shared text.
  PageRecord* page_to_anticipate(Process& process, Page page);

  /// Whether the address means a page that is not private.
  static bool is_shared(const Process& process, Page page);

  /// Makes a private page for an address that has none.
  PageRecord& make_private_page(Process& process, Page page);

  /// The same in place of `original`.
  PageRecord& make_copy(Process& process, Page page, PageRecord& original);

  /// The object in which the process's next private page will be made.
  MemoryObject& own_object(Process& process);

  /// With `os.store_frees_slot`: gives up the page's copy in swap. The page must be dirty, or about to be.
  void free_slot(PageRecord& page) { objects_.free_slot(page); }

  /// Maps the pages beside `page` that are in the page cache, up to `os.fault_around` of them.
  void map_around(Process& process, Page page);

  /// Adds a region. Where pages are larger than the program's own, a page that is already in a region stays there.
  void map(Process& process, const Event& call);

  /// Removes the regions in a range, and drops their private pages.
  void unmap(Process& process, PageRange range);

  /// Moves regions, with their private pages and their mappings.
  void remap(Process& process, const Event& call);

  /// Unmaps the pages of a range, and drops the private ones. The regions stay.
  void discard(Process& process, PageRange range);

  /// Gives the child the parent's regions. They share every private page, until one of them stores to it.
  void fork(Process& parent, Process& child);

  /// Drops every region and page, and starts a new page table.
  void exec(Process& process);

  /// Frees all that the process held alone. Pages that others may want stay in memory.
  void exit(Process& process);

 private:
  bool shows_zeros(const Process& process, const Region& region, Access access);
  PageRange with_anonymous_neighbours(Process& process, PageRange range);
  void add_region(Process& process, PageRange range, const Region& region);
  std::vector<RangeMap<Region>::Entry> take_regions(Process& process, PageRange range);
  void move_pages(Process& process, PageRange range, std::uint64_t shift);
  void retire_own_object(Process& process);

  Platform& platform_;
  ObjectTable& objects_;
  PageCache& cache_;
  Mapper& mapper_;
  Pools& pools_;
  Oracle& oracle_;
};

}  // namespace pagelab
