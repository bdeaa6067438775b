#pragma once

#include <boost/container/small_vector.hpp>

#include "base/containers/range_map.h"
#include "hw/mmu/page_table.h"
#include "hw/mmu/tlb.h"
#include "os/storage/swap_window.h"
#include "os/vm/memory_object.h"

namespace pagelab {

/// What a range of addresses shows. With no object it is anonymous, and every page in it is private.
struct Region {
  enum class Sharing : std::uint8_t {
    copy_on_write,  ///< a store makes a private copy of the object's page
    shared,         ///< stores go to the object
    read_only,      ///< a store kills the process
    fetched_pages,  ///< a page that is first touched by a fetch is the object's and read-only; any other is private
  };

  MemoryObject* object = nullptr;
  std::uint64_t shift = 0;  ///< added to an address's page, it gives the index in the object
  Sharing sharing = Sharing::copy_on_write;
  bool is_stack = false;
  mutable SwapWindow swap_window;  ///< a guess, and no part of what the region shows

  bool is_read_only() const { return sharing == Sharing::read_only || sharing == Sharing::fetched_pages; }

  /// Whether the access reaches the object's page, for a process that has no private page there.
  bool shows_object(Page page, Access access) const {
    if (sharing != Sharing::fetched_pages) return object != nullptr;
    return access == Access::fetch || object->find(page + shift) != nullptr;
  }
};

/// A process's regions and page table. A page at an address is the private one in its entry, or else its region's.
struct AddressSpace {
  explicit AddressSpace(const HardwareConfig& hardware) : table(hardware), asids(hardware.cpu.cores) {}

  PageTable table;
  RangeMap<Region> regions;
  bool has_regions = false;     ///< until a process maps something, all its addresses are anonymous memory
  Region everything;            ///< that memory
  MemoryObject* own = nullptr;  ///< where its new private pages are made
  std::uint64_t cores = 0;      ///< a bit for each core whose TLBs may hold its entries
  boost::container::small_vector<Asid, 1> asids;  ///< by core, and valid for those
  std::uint64_t mapped_pages = 0;
  std::uint64_t locked_pages = 0;
  std::uint64_t counted_tables = 0;  ///< this and the next: with `os.tables_take_frames`
  std::uint64_t table_frames = 0;

  /// Null for an address that the process may not touch.
  const Region* region_at(Page page) const {
    if (!has_regions) return &everything;
    const auto* found = regions.find(page);
    return found != nullptr ? &found->value : nullptr;
  }

  PageRecord* private_page_at(Page page) const {
    const PageTableEntry* entry = table.find(page);
    return entry != nullptr ? entry->private_page : nullptr;
  }

  bool is_cached_on(CoreId core) const { return (cores >> number(core) & 1) != 0; }

  /// Whether a page that was fetched for the address is still to be mapped there. Meanwhile another thread may have
  /// mapped it, or have put a copy in its place.
  bool awaits(Page page, const PageRecord& record) const {
    const PageTableEntry* entry = table.find(page);
    return entry == nullptr || (!entry->mapped && (entry->private_page == nullptr || entry->private_page == &record));
  }

  /// The page at an address, if there is one yet.
  PageRecord* find_page(Page page) const {
    if (PageRecord* own_page = private_page_at(page)) return own_page;
    const Region* region = region_at(page);
    return region != nullptr && region->object != nullptr ? region->object->find(page + region->shift) : nullptr;
  }

  /// The addresses that are in the same region as `page`, and in the same one of Linux's lowest tables.
  PageRange neighbourhood_of(Page page) const {
    constexpr std::uint64_t kEntriesInTable = 512;
    const Page first{number(page) / kEntriesInTable * kEntriesInTable};
    return PageRange{first, first + kEntriesInTable}.within(has_regions ? regions.find(page)->range : kAllPages);
  }

  /// Whether a store to the address may go straight to `record`, which is the page there.
  bool may_write(Page page, const PageRecord& record) const {
    return record.is_private() ? record.users == 1 : region_at(page)->sharing == Region::Sharing::shared;
  }
};

}  // namespace pagelab
