#pragma once

#include <string>
#include <vector>

#include "base/containers/page_map.h"
#include "hw/disk/request.h"

namespace pagelab {

struct PageRecord;

constexpr Frame kNoFrame{UINT32_MAX};
constexpr Slot kNoSlot{UINT32_MAX};
constexpr Space kZerosSpace{UINT32_MAX};  ///< the id of the object that has the zero page

/// Pages by index, and their places on the disk.
struct MemoryObject {
  enum class Kind : std::uint8_t {
    private_pages,  ///< anonymous pages that one process made. The page tables that hold them find them, not `pages`
    shared,         ///< anonymous pages that several regions show
    file,
    zeros,  ///< the one page that stands for all anonymous pages that have only been read
  };

  Space id{};
  Kind kind = Kind::private_pages;
  PageMap<PageRecord*> pages;
  boost::unordered_flat_map<std::uint64_t, Slot> homes;  ///< the first slot of each run of neighbouring pages
  std::size_t holders = 0;                               ///< the regions that show it, or the process that adds to it
  std::size_t live_pages = 0;

  std::string file;      ///< its name
  Page end_of_file{};    ///< as far as it is known
  bool is_code = false;  ///< the file is a program or a library

  bool is_file() const { return kind == Kind::file; }

  PageRecord* find(Page index) const {
    PageRecord* const* found = pages.find(index);
    return found != nullptr ? *found : nullptr;
  }
};

/// One page, and where its contents are.
struct PageRecord {
  MemoryObject* object = nullptr;
  Page index{};  ///< in its object. For an anonymous page, that is the address at which it was made
  Frame frame = kNoFrame;
  Slot slot = kNoSlot;
  std::uint32_t users = 1;       ///< the page tables that hold a private page; any other is held by its object
  std::uint16_t copies = 0;      ///< of a shared page: the living processes that have taken their own
  bool zeroed : 1 = false;       ///< it has been filled with zeros before
  bool written : 1 = false;      ///< its slot holds, or is about to hold, what was last written back
  bool moved : 1 = false;        ///< its slot is one from a clustered write, and not its home
  bool was_evicted : 1 = false;  ///< it has lost a frame before

  PageId id() const { return {object->id, index}; }
  bool is_private() const { return object->kind == MemoryObject::Kind::private_pages; }
};

}  // namespace pagelab
