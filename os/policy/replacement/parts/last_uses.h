#pragma once

#include <span>
#include <vector>

#include "os/policy/replacement/parts/table.h"

namespace pagelab {

/// Thins a batch of hits for a policy that cares only about recency. A real program's batch holds hundreds of uses of
/// a few pages, and only each page's last use leaves a trace.
class LastUses {
 public:
  /// Call this for each frame before it appears in a batch.
  void admit(Frame frame) { seen_.grow(frame); }

  /// Calls `use` at least for each frame's last use, in order.
  template <class Use>
  void for_each(std::span<const Frame> batch, Use use) {
    if (batch.size() < kWorthThinning) {
      for (const Frame frame : batch) use(frame);
      return;
    }
    collect_backwards(batch);
    for (; !found_.empty(); found_.pop_back()) {
      seen_[found_.back()] = 0;
      use(found_.back());
    }
  }

 private:
  static constexpr std::size_t kWorthThinning = 16;

  void collect_backwards(std::span<const Frame> batch) {
    std::uint8_t* const seen = &seen_[Frame{0}];
    const auto is_seen = [&](std::size_t i) { return seen[number(batch[i])]; };
    const auto collect = [&](std::size_t i) {
      if (is_seen(i) != 0) return;
      seen[number(batch[i])] = 1;
      found_.push_back(batch[i]);
    };
    std::size_t end = batch.size();
    for (; end >= 4; end -= 4) {
      if ((is_seen(end - 1) & is_seen(end - 2) & is_seen(end - 3) & is_seen(end - 4)) != 0) continue;
      for (std::size_t back = 1; back <= 4; ++back) collect(end - back);
    }
    while (end > 0) collect(--end);
  }

  PerFrame<std::uint8_t> seen_;
  std::vector<Frame> found_;
};

}  // namespace pagelab
