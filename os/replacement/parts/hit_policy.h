#pragma once

#include <pagelab/policy.h>

#include <utility>

#include "os/replacement/parts/table.h"

namespace pagelab::replacement {

/// For policies that tell a page's first reference from its hits. A prefetched page's first reference is no hit either,
/// or a scan with read-ahead would pass for reuse. `Self` has admit(frame, page) and on_hit(frame).
template <class Self>
class HitPolicy : public Policy {
 public:
  Needs needs() const final { return {.uses = true}; }

  void on_load(Frame frame, PageId page, Arrival arrival) final {
    any_prefetched_ |= arrival == Arrival::prefetch;
    unused_.grow(frame) = arrival == Arrival::prefetch;
    static_cast<Self*>(this)->admit(frame, page);
  }

  void on_use(Frame frame) final {
    if (any_prefetched_ && std::exchange(unused_[frame], 0) != 0) return;
    static_cast<Self*>(this)->on_hit(frame);
  }

  void on_uses(std::span<const Frame> batch) final {
    for (const Frame frame : batch) on_use(frame);
  }

 private:
  PerFrame<std::uint8_t> unused_;
  bool any_prefetched_ = false;
};

}  // namespace pagelab::replacement
