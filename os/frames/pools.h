#pragma once

#include <deque>

#include "os/frames/pool.h"
#include "os/policy/oracle.h"
#include "os/vm/mapper.h"

namespace pagelab {

/// All the pools: which one a frame is in, and what its policy hears of it.
class Pools {
 public:
  Pools(const Pool::Services& services, FrameWaiters& waiters);

  /// Gives every process a pool: the same one, or each its own.
  void assign(std::deque<Process>& processes, bool is_global);
  bool is_global() const { return is_global_; }
  const Needs& needs() const { return pools_.front().needs(); }

  /// For frames that are not counted as memory.
  Pool& uncounted() { return uncounted_; }

  /// Passes on the R and M bits that the MMU has set.
  void note_marks();

  /// The same, and for policies that see them the uses, all in the order in which they happened. It overwrites
  /// `used`, and is quickest if most of them are in `pool`.
  void note_uses_and_marks(Pool& pool, std::span<Frame> used);

  /// The kernel itself has read or written the frame.
  void note_kernel_use(Frame frame, bool modified);

  void tick(std::span<Process* const> resident);

  /// A pinned frame cannot be a victim.
  void pin(Frame frame);
  void unpin(Frame frame);

  /// Takes a mapped page out of its pool, for as long as this entry maps it.
  void lock(Process& process, PageTableEntry& entry);

  /// Unmaps one page of a process. If the frame was charged to it, it passes to another process that maps it.
  /// Returns whether the frame is left with no mapping.
  bool detach(Process& process, PageTableEntry& entry);

  /// To be called for each frame of a finished write, unless it is filling.
  void on_written(Frame frame);

  void set_quota(Pool& pool, std::uint64_t quota);

  /// To be called when a pool has taken a frame that its quota may not allow.
  void note_if_overfull(Pool& pool);

  /// A victim from a pool that holds more than its quota, the latest such pool first.
  std::optional<Frame> pick_victim_over_quota(Process& payer);

 private:
  void note(const Mark& mark);
  void note_uses(Pool& pool, std::span<Frame> used);
  void unlock(Process& process, PageTableEntry& entry);
  void hand_to(Process& process, Frame frame);

  Pool::Services services_;
  FrameTable& frames_;
  FrameWaiters& waiters_;
  std::vector<Mark>& marks_;
  bool is_global_ = true;
  std::deque<Pool> pools_;
  Pool locked_;
  Pool uncounted_;
  std::vector<Pool*> overfull_;                   ///< pools that may hold more than their quotas
  boost::unordered_flat_set<Pool*> is_overfull_;  ///< the same, to search
};

}  // namespace pagelab
