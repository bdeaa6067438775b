#include "os/policy/replacement/lru_war.h"

#include <algorithm>

#include "os/policy/replacement/built_in.h"

namespace pagelab::replacement {

/// A hit below the working area widens it, and ends a run of early evictions. If the hit was close below, the run was a
/// mistake.
void LruWar::on_use(Frame frame) {
  const std::size_t position = stack_.position(frame);
  stack_.touch(frame);
  if (position <= area_) return;
  if (early_evictions_ > 0) {
    const bool was_close = area_ + 1 < position && position <= area_ + tolerance_ + 1;
    const bool was_short = early_evictions_ + position <= memory() || early_evictions_ < kSmall;
    if (was_close && was_short) tolerance_ += early_evictions_;
    inertia_ = early_evictions_ = 0;
  }
  area_ = position;
}

std::optional<Frame> LruWar::pick_victim(std::optional<PageId>) {
  return evictable_near(stack_, position_to_evict(), frames_);
}

std::size_t LruWar::position_to_evict() {
  if (area_ > std::min(kSmall, memory() / 2)) {
    area_ = early_evictions_ = inertia_ = 0;
    return stack_.size();
  }
  area_ = std::max(area_, kLeastTolerance + 1);
  if (++inertia_ < area_ + tolerance_) return stack_.size();
  if (early_evictions_ < std::max(memory(), kSmall)) ++early_evictions_;
  if (tolerance_ > kLeastTolerance) --tolerance_;
  return area_ + 1;
}

std::string LruWar::describe(Frame frame) const {
  return "#" + std::to_string(stack_.position(frame)) + (stack_.position(frame) <= area_ ? "w" : "");
}

std::unique_ptr<Policy> make_lru_war(const PolicySetup& setup) { return std::make_unique<LruWar>(setup); }

}  // namespace pagelab::replacement
