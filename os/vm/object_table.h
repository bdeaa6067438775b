#pragma once

#include "base/containers/slab.h"
#include "os/frames/frame_table.h"
#include "os/storage/swap_space.h"

namespace pagelab {

/// Makes memory objects and their pages, and destroys them when nothing holds them any more.
class ObjectTable {
 public:
  /// The ids below `processes` are kept for each process's first object.
  ObjectTable(FrameTable& frames, SwapSpace& swap, std::size_t processes)
      : frames_(frames), swap_(swap), next_id_(static_cast<std::uint32_t>(processes)) {}

  /// A new object, with one holder.
  MemoryObject& make(MemoryObject::Kind kind, std::optional<Space> id = std::nullopt);

  /// When the last holder of a shared object lets go, its pages are dropped.
  void release(MemoryObject& object);

  /// The page of a shared object or a file. It is made if it is new.
  PageRecord& page_of(MemoryObject& object, Page index) {
    PageRecord*& page = object.pages[index];
    return page != nullptr ? *page : *(page = &make_page(object, index));
  }

  PageRecord& make_page(MemoryObject& object, Page index) {
    ++object.live_pages;
    return pages_.make({&object, index});
  }

  /// One user lets go of the page, which it must not map any more.
  void drop(PageRecord& page) {
    --page.users;
    destroy_if_unused(page);
  }

  /// Frees the frame and the slot of a page that has no user, and writes nothing. A page on its way in stays until it
  /// has arrived.
  void destroy_if_unused(PageRecord& page);

  void free_slot(PageRecord& page) { swap_.release(page); }

  std::size_t pages() const { return pages_.in_use(); }

  template <class Visit>
  void for_each(Visit visit) const {
    for (const auto& [id, object] : objects_) visit(*object);
  }

 private:
  void free_frame(Frame frame);
  void destroy_if_unused(MemoryObject& object);

  FrameTable& frames_;
  SwapSpace& swap_;
  std::uint32_t next_id_;
  boost::unordered_flat_map<Space, std::unique_ptr<MemoryObject>> objects_;
  Slab<PageRecord> pages_;
};

}  // namespace pagelab
