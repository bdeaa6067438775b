#pragma once

#include <queue>
#include <span>
#include <vector>

#include "os/vm/address_space.h"

namespace pagelab {

/// The slots of the paging disk, handed out a cluster at a time, lowest first.
///
/// Neighbouring pages have their homes in one cluster. A clustered write moves its pages to a fresh one instead.
class SwapSpace {
 public:
  explicit SwapSpace(std::uint64_t cluster) : cluster_(static_cast<std::uint32_t>(cluster)) {}

  /// The page's slot; its home, if it had none.
  Slot slot_of(const PageRef& page) { return page.record->slot != kNoSlot ? page.record->slot : settle(page); }

  /// Gives up to a cluster of pages consecutive slots.
  void move_together(std::span<const PageRef> pages);

  /// Frees every slot of an address space that has ended.
  void release(AddressSpace& space);

  /// The slots that homes and moved pages hold.
  std::uint64_t slots_in_use() const { return in_use_; }

 private:
  Slot settle(const PageRef& page);
  Slot take_cluster(std::uint32_t slots);
  void give_back(Slot slot, std::uint32_t slots);

  std::uint32_t cluster_;
  std::uint64_t in_use_ = 0;
  std::vector<std::uint32_t> held_;  ///< slots, by cluster
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> free_clusters_;
};

}  // namespace pagelab
