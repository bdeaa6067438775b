#include "os/storage/swap_space.h"

#include <pagelab/error.h>

namespace pagelab {

Slot SwapSpace::settle(const PageRef& page) {
  const auto [home, is_new] = page.space->homes.try_emplace(number(page.page) / cluster_);
  if (is_new) page.space->home_list.push_back(home->second = take_cluster(cluster_));
  return page.record->slot = Slot{number(home->second) + static_cast<std::uint32_t>(number(page.page) % cluster_)};
}

void SwapSpace::move_together(std::span<const PageRef> pages) {
  std::uint32_t next = number(take_cluster(static_cast<std::uint32_t>(pages.size())));
  for (const PageRef& page : pages) {
    if (page.record->moved) give_back(page.record->slot, 1);
    page.record->slot = Slot{next++};
    page.record->moved = true;
  }
}

void SwapSpace::release(AddressSpace& space) {
  space.pages.for_each([&](Page /*page*/, const PageRecord& record) {
    if (record.moved) give_back(record.slot, 1);
  });
  for (const Slot home : space.home_list) give_back(home, cluster_);
  space.pages = {};
  space.homes = {};
  space.home_list = {};
}

Slot SwapSpace::take_cluster(std::uint32_t slots) {
  if (free_clusters_.empty()) {
    if (held_.size() >= number(kNoSlot) / cluster_) throw RunError("swap has run out of slots; lower os.cluster");
    free_clusters_.push(static_cast<std::uint32_t>(held_.size()));
    held_.push_back(0);
  }
  const std::uint32_t cluster = free_clusters_.top();
  free_clusters_.pop();
  held_[cluster] = slots;
  in_use_ += slots;
  return Slot{cluster * cluster_};
}

void SwapSpace::give_back(Slot slot, std::uint32_t slots) {
  const std::uint32_t cluster = number(slot) / cluster_;
  in_use_ -= slots;
  if ((held_[cluster] -= slots) == 0) free_clusters_.push(cluster);
}

}  // namespace pagelab
