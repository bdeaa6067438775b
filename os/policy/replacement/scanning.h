// Policies that reclaim as Linux does: by passes over their lists, with writes that go on in the background.
// They also work as a plain Policy, one victim at a time.
#pragma once

#include <pagelab/policy.h>

#include <array>

namespace pagelab {

/// What the timed kernel knows of a page, and `replay` does not.
class PageFacts {
 public:
  virtual ~PageFacts() = default;

  /// The facts that these frames have. For frames that have none, every page is anonymous and mapped.
  static const PageFacts& of(const Frames& frames) {
    static const PageFacts kNone;
    const auto* facts = dynamic_cast<const PageFacts*>(&frames);
    return facts != nullptr ? *facts : kNone;
  }

  virtual bool is_file(Frame /*frame*/) const { return false; }
  virtual bool is_code(Frame /*frame*/) const { return false; }
  virtual bool is_mapped(Frame /*frame*/) const { return true; }

  /// Its name. Only frames that can hold files know it.
  virtual PageId page_in(Frame /*frame*/) const { return {}; }

  /// Whether a `read` or `write` call brought it in, and not a fault.
  virtual bool came_by_call(Frame /*frame*/) const { return false; }

  /// Appends the policy's frames that are mapped among the `pages` around this one, in its region and its page table.
  virtual void append_neighbours(Frame /*frame*/, std::uint64_t /*pages*/, std::vector<Frame>& /*frames*/) const {}

  /// Has the host fetch what the kernel will need to clear R in these pages, or to evict them. It changes no result.
  /// It is worth the trouble only if the pool is_large().
  virtual void prefetch(std::span<const Frame> /*frames*/) const {}
  virtual bool is_large() const { return false; }
};

/// How far one thread has come in freeing a batch of frames.
///
/// A pass goes in rounds. Each looks at twice as many pages as the one before: the share 2^-priority of a list.
struct ReclaimPass {
  static constexpr unsigned kFirstPriority = 12;

  std::size_t wanted = 0;
  std::size_t freed = 0;
  std::size_t freed_before_round = 0;
  unsigned priority = kFirstPriority + 1;
  bool is_in_round = false;
  std::array<std::size_t, 4> to_scan{};  ///< the policy's own: what is left of the round, by list

  void begin_round() {
    is_in_round = true;
    --priority;
    freed_before_round = freed;
  }

  /// Returns whether another is to follow.
  bool end_round() {
    is_in_round = false;
    return freed < wanted && priority > 0;
  }
};

/// What a policy may do with an evictable page during a pass.
class PageOut {
 public:
  virtual ~PageOut() = default;

  /// Frees the frame of a clean page. Policy::on_evict() is called before this returns.
  virtual void drop(Frame frame) = 0;

  /// Unmaps a dirty page and starts its write. It stays with the policy, and a fault on it is minor.
  virtual void write(Frame frame) = 0;
};

class ScanningPolicy : public Policy {
 public:
  /// Looks at the next few pages of the pass. Returns false when the pass is over. Time goes on between the calls, so
  /// a write that one starts may have ended by the next.
  virtual bool scan(ReclaimPass& pass, PageOut& page_out) = 0;

  /// A write that scan() started has ended. It `is_early` if the thread that started it was still asleep in that step,
  /// waiting for room in the disk's queue.
  virtual void on_written(Frame frame, bool is_early) = 0;

  /// A `read` or `write` call has used the page. That does not set R.
  virtual void on_call(Frame frame) = 0;
};

}  // namespace pagelab
