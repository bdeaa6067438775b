#include "os/storage/swap_space.h"

#include <pagelab/error.h>

namespace pagelab {

Slot SwapSpace::give_home(PageRecord& page) {
  const auto [home, is_new] = page.object->homes.try_emplace(number(page.index) / cluster_);
  if (is_new) home->second = take_cluster(cluster_);
  return page.slot = Slot{number(home->second) + static_cast<std::uint32_t>(number(page.index) % cluster_)};
}

void SwapSpace::move_together(std::span<PageRecord* const> pages) {
  std::uint32_t next = number(take_cluster(static_cast<std::uint32_t>(pages.size())));
  for (PageRecord* page : pages) {
    if (page->moved) give_back(page->slot, 1);
    page->slot = Slot{next++};
    page->moved = true;
  }
}

void SwapSpace::append(PageRecord& page) {
  release(page);
  if (next_appended_ % cluster_ == 0) next_appended_ = number(take_cluster(0));
  ++held_[next_appended_ / cluster_];
  ++in_use_;
  page.slot = Slot{next_appended_++};
  page.moved = true;
}

void SwapSpace::release(PageRecord& page) {
  if (page.moved) give_back(page.slot, 1);
  stored_pages_ -= page.written ? 1 : 0;
  page.slot = kNoSlot;
  page.moved = page.written = false;
}

void SwapSpace::release(const MemoryObject& object) {
  for (const auto& [run, home] : object.homes) give_back(home, cluster_);
}

Slot SwapSpace::take_cluster(std::uint32_t slots) {
  if (free_clusters_.empty()) {
    if (held_.size() >= number(kFirstFileSlot) / cluster_)
      throw RunError("swap has run out of slots; lower os.cluster");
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
  const bool is_open = next_appended_ % cluster_ != 0 && next_appended_ / cluster_ == cluster;
  if ((held_[cluster] -= slots) == 0 && !is_open) free_clusters_.push(cluster);
}

}  // namespace pagelab
