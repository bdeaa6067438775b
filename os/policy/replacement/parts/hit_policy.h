#pragma once

#include <pagelab/policy.h>

#include <utility>

#include "os/policy/replacement/parts/table.h"

namespace pagelab::replacement {

/// What a policy makes of a reference to the page that was referenced just before.
enum class Repeats { are_hits, are_ignored };

/// For policies that tell a page's first reference from its hits. A prefetched page's first reference is no hit either,
/// or a scan with read-ahead would pass for reuse. `Self` has admit(frame, page) and on_hit(frame).
template <class Self, Repeats kRepeats = Repeats::are_hits>
class HitPolicy : public Policy {
 public:
  Needs needs() const final { return {.uses = true}; }

  void on_load(Frame frame, PageId page, Arrival arrival) final {
    any_prefetched_ |= arrival == Arrival::prefetch;
    unused_.grow(frame) = arrival == Arrival::prefetch;
    if (arrival == Arrival::demand) last_used_ = frame;
    static_cast<Self*>(this)->admit(frame, page);
  }

  void on_use(Frame frame) final {
    const bool is_ignored = kRepeats == Repeats::are_ignored && std::exchange(last_used_, frame) == frame;
    const bool is_first_use = any_prefetched_ && std::exchange(unused_[frame], 0) != 0;
    if (!is_ignored && !is_first_use) static_cast<Self*>(this)->on_hit(frame);
  }

  void on_uses(std::span<const Frame> batch) final {
    for (const Frame frame : batch) on_use(frame);
  }

 private:
  PerFrame<std::uint8_t> unused_;
  std::optional<Frame> last_used_;
  bool any_prefetched_ = false;
};

}  // namespace pagelab::replacement
