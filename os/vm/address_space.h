#pragma once

#include <vector>

#include "base/containers/page_map.h"
#include "hw/disk/request.h"

namespace pagelab {

struct Process;

constexpr Frame kNoFrame{UINT32_MAX};
constexpr Slot kNoSlot{UINT32_MAX};

/// Where one page's contents are.
struct PageRecord {
  Frame frame = kNoFrame;
  Slot slot = kNoSlot;
  std::uint16_t copies = 0;  ///< copy-on-write: the living processes that have taken their own
  bool exists : 1 = false;
  bool zeroed : 1 = false;   ///< it has been filled with zeros before
  bool written : 1 = false;  ///< its slot holds, or is about to hold, what was last written back
  bool moved : 1 = false;    ///< its slot is one from a clustered write, and not its home
};

/// A set of pages: the private ones of a process, or those that a family shares. Page tables map them.
struct AddressSpace {
  Space id{};
  PageMap<PageRecord> pages;
  boost::unordered_flat_map<std::uint64_t, Slot> homes;  ///< the first slot of each cluster of neighbouring pages
  std::vector<Slot> home_list;                           ///< the same, in order of making
  bool is_shared = false;
  std::vector<Process*> members;
  std::size_t living = 0;  ///< members that have not ended
};

/// A page, with its record at hand.
struct PageRef {
  AddressSpace* space = nullptr;
  Page page{};
  PageRecord* record = nullptr;

  static PageRef in(AddressSpace& space, Page page) {
    PageRecord& record = space.pages[page];
    record.exists = true;
    return {&space, page, &record};
  }

  PageId id() const { return {space->id, page}; }
};

}  // namespace pagelab
