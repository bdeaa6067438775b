#pragma once

#include "os/policy/replacement/parts/last_uses.h"
#include "os/policy/replacement/parts/list.h"

namespace pagelab::replacement {

/// Keeps the pages in the order of their last uses, and leaves the choice of a victim open.
class RecencyPolicy : public Policy {
 public:
  Needs needs() const final { return {.uses = true}; }

  void on_load(Frame frame, PageId, Arrival) final {
    last_uses_.admit(frame);
    order_.push_back(frame);
  }
  void on_use(Frame frame) final { order_.move_to_back(frame); }
  void on_uses(std::span<const Frame> batch) final {
    last_uses_.for_each(batch, [this](Frame frame) { on_use(frame); });
  }
  void on_remove(Frame frame) final { order_.erase(frame); }

  std::string describe(Frame frame) const final { return "#" + std::to_string(order_.place_of(frame)); }
  std::string legend() const final { return "#n is the order of last use; #1 is the least recent"; }

 protected:
  /// The least recently used page is at the front.
  const FrameList& order() const { return order_; }

 private:
  FrameList order_;
  LastUses last_uses_;
};

}  // namespace pagelab::replacement
