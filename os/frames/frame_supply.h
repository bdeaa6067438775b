#pragma once

#include "os/frames/memory_manager.h"

namespace pagelab {

/// Decides where a frame comes from: the free list, the process's own pool, or another's.
/// It also runs the page-out daemon, which keeps the free list from running dry.
class FrameSupply {
 public:
  FrameSupply(Platform& platform, MemoryManager& memory) : platform_(platform), memory_(memory) {}

  /// A frame with no page, which may still have its victim's write in flight. Nothing if the process has to wait.
  std::optional<Frame> take(Process& process, PageId incoming);

  /// Evicts to the free list until the process's pool holds at most `pages`, or the policy gives no victim.
  void trim(Process& process, std::uint64_t pages);

  /// Below the low watermark, evicts up to the high one. Under local replacement it takes from pools that are over
  /// their quotas, and then from `cause`'s.
  void run_daemon(Process& cause) {
    if (available() < platform_.config.free_low) refill(cause);
  }

  /// Frames that are free, or will be when their writes end.
  std::uint64_t available() const { return memory_.frames.free() + memory_.frames.laundering(); }

  /// Evictions so far that a lack of room has forced.
  std::uint64_t replacements() const { return replacements_; }

 private:
  std::optional<Frame> find_victim(Process& process, PageId incoming);
  std::optional<Frame> victim_over_quota(Process& payer);
  std::optional<Frame> victim_anywhere(Process& payer);
  void refill(Process& cause);

  template <class Pick>
  void evict_while(Pick pick);

  Platform& platform_;
  MemoryManager& memory_;
  std::uint64_t replacements_ = 0;
  std::uint32_t cursor_ = 0;
  std::vector<Frame> clean_;
  std::vector<Frame> dirty_;
};

}  // namespace pagelab
