#pragma once

#include <queue>
#include <span>
#include <vector>

#include "os/vm/memory_object.h"

namespace pagelab {

/// The slots of the paging disk, handed out a cluster at a time, lowest first.
///
/// Neighbouring pages have their homes in one cluster. A clustered write moves its pages to a fresh one instead.
class SwapSpace {
 public:
  explicit SwapSpace(std::uint64_t cluster) : cluster_(static_cast<std::uint32_t>(cluster)) {}

  /// The page's slot; its home, if it had none.
  Slot slot_of(PageRecord& page) { return page.slot != kNoSlot ? page.slot : give_home(page); }

  /// Gives up to a cluster of pages consecutive slots.
  void move_together(std::span<PageRecord* const> pages);

  /// Gives a page that has nothing in swap the slot after the one that the last call gave, if the cluster has one more.
  void append(PageRecord& page);

  /// The page is being written to its slot.
  void note_written(PageRecord& page) {
    stored_pages_ += page.written ? 0 : 1;
    page.written = true;
  }

  /// Forgets what swap holds of a page, and frees its slot if it had moved there. Homes are freed with their object.
  void release(PageRecord& page);
  void release(const MemoryObject& object);

  /// The slots that homes and moved pages hold.
  std::uint64_t slots_in_use() const { return in_use_; }

  /// The pages whose contents are in swap.
  std::uint64_t stored_pages() const { return stored_pages_; }

 private:
  Slot give_home(PageRecord& page);
  Slot take_cluster(std::uint32_t slots);
  void give_back(Slot slot, std::uint32_t slots);

  std::uint32_t cluster_;
  std::uint32_t next_appended_ = 0;  ///< unless it starts a cluster, that cluster is open, and is not given to others
  std::uint64_t in_use_ = 0;
  std::uint64_t stored_pages_ = 0;
  std::vector<std::uint32_t> held_;  ///< slots, by cluster
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> free_clusters_;
};

}  // namespace pagelab
