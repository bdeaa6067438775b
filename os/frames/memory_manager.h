#pragma once

#include <deque>

#include "os/frames/pool.h"
#include "os/policy/oracle.h"
#include "os/storage/paging_io.h"
#include "os/vm/mapper.h"

namespace pagelab {

/// Physical memory as the rest of the kernel sees it: its tables and pools, and the moves of a frame among them.
/// It decides nothing; FrameSupply and the policies do.
class MemoryManager {
 public:
  explicit MemoryManager(Platform& platform);

  FrameTable frames;
  SwapSpace swap;
  Mapper mapper;
  PagingIo io;
  Oracle oracle;

  /// Gives every process a pool: the same one, or each its own.
  void make_pools(std::deque<Process>& processes, bool is_global);
  bool is_global() const { return is_global_; }

  /// Passes on the R and M bits that the MMU has set.
  void note_marks();

  /// The same, and for policies that see them the uses, all in the order in which they happened. Overwrites `used`.
  void note_uses_and_marks(Process& process, std::span<Frame> used);
  void tick(std::span<Process* const> resident);

  void pin(Frame frame);
  void unpin(Frame frame);

  /// Takes a mapped page out of its pool, for as long as this entry maps it.
  void lock(Process& process, PageTableEntry& entry);

  /// Unmaps a victim that a policy has picked. Returns whether it is dirty; the caller writes it.
  bool evict(Frame frame);

  /// Puts frames that were evicted on the free list with their contents, after writing those that are `dirty`.
  void launder(std::span<const Frame> clean, std::span<const Frame> dirty);

  /// Unmaps one page of a process. A shared one that another process maps passes to that process.
  /// Returns whether the frame is left with no mapping.
  bool detach(Process& process, PageTableEntry& entry);

  /// Unmaps the pages, but for pinned and locked ones, and frees those that no other process maps.
  void release(Process& process, std::span<const Page> pages);

  /// Frees all that a process held alone, and writes nothing.
  void release_on_exit(Process& process);

  /// To be called for each frame of a finished write.
  void on_written(Frame frame);

  /// Set whenever a frame may have become available, and cleared by whoever serves those who wait for one.
  bool loosened = false;

  /// Pools that may hold more than their quotas.
  std::vector<Pool*> overfull;
  void set_quota(Pool& pool, std::uint64_t quota);
  void note_if_overfull(Pool& pool);

 private:
  void note(const Mark& mark);
  void note_uses(Process& process, std::span<Frame> used);
  void unlock(Process& process, PageTableEntry& entry);
  void hand_to(Process& process, Frame frame);
  void discard(AddressSpace& space);

  Platform& platform_;
  bool is_global_ = true;
  std::deque<Pool> pools_;
  Pool locked_;
  std::vector<Frame> clean_;
  std::vector<Frame> dirty_;
};

}  // namespace pagelab
