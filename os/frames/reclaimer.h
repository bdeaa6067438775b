#pragma once

#include "os/frames/pools.h"
#include "os/storage/paging_io.h"

namespace pagelab {

/// Finds a frame for a page: on the free list, or by evicting from the process's own pool or another's.
/// It also runs the page-out daemon, which keeps the free list from running dry.
class Reclaimer final : private PageOut {
 public:
  Reclaimer(Platform& platform, FrameTable& frames, Mapper& mapper, Pools& pools, PagingIo& io)
      : platform_(platform), frames_(frames), mapper_(mapper), pools_(pools), io_(io) {}

  /// A frame with no page, which may still have its victim's write in flight. Nothing if the process has to wait.
  std::optional<Frame> take_frame(Process& process, PageId incoming);

  /// With `os.reclaim_batch`, a process that wants more frames than are available first frees a batch of them.
  bool needs_pass(const Process& process, std::uint64_t frames) const {
    return frames > 0 && batch_for(process) > 1 && available() < frames;
  }
  void begin_pass(Thread& thread) const { thread.reclaim = {.pass = {.wanted = batch_for(thread.process)}}; }

  enum class Progress : std::uint8_t { goes_on, throttled, done };

  /// Makes one step of the thread's pass. After `throttled`, the thread must sleep until has_room_for_writes().
  Progress continue_pass(Thread& thread);
  bool has_room_for_writes() const { return io_.has_room_for_writes(); }

  /// Whether the only frames that a pass has left to come are those that it is writing.
  bool must_wait_for_writes() const { return frames_.free() == 0 && io_.pages_being_written() > 0; }

  /// Evicts to the free list until the process's pool holds at most `pages`, or the policy gives no victim.
  void trim(Process& process, std::uint64_t pages);

  /// Unmaps the pages, but for pinned and locked ones, and evicts those that no other process maps.
  void release(Process& process, std::span<const Page> pages);

  /// Below the low watermark, evicts up to the high one. Under local replacement it takes from pools that are over
  /// their quotas, and then from `cause`'s.
  void run_daemon(Process& cause) {
    if (available() < platform_.config.free_low) refill(cause);
  }

  /// Frames that are free, or will be when their writes end.
  std::uint64_t available() const { return std::max<std::int64_t>(frames_.available(), 0); }

  /// Evictions so far that a lack of room has forced.
  std::uint64_t replacements() const { return replacements_; }

 private:
  /// In a small memory, a full batch would evict too large a part of it.
  std::uint64_t batch_for(const Process& process) const {
    return pools_.is_global() ? std::min<std::uint64_t>(platform_.config.reclaim_batch, process.pool->capacity() / 8)
                              : 1;
  }

  void drop(Frame frame) override;
  void write(Frame frame) override;
  void evict_until_available(Process& cause, std::int64_t frames);
  std::optional<Frame> find_victim(Process& process, PageId incoming);
  std::optional<Frame> victim_anywhere(Process& payer);
  void refill(Process& cause);
  bool note_eviction(Frame frame);
  bool evict(Frame frame);
  void free_evicted();

  template <class Pick>
  void evict_while(Pick pick);

  Platform& platform_;
  FrameTable& frames_;
  Mapper& mapper_;
  Pools& pools_;
  PagingIo& io_;
  std::uint64_t replacements_ = 0;
  std::uint32_t cursor_ = 0;
  std::vector<Frame> clean_;  ///< this and the next: evicted, and not yet on the free list
  std::vector<Frame> dirty_;
  DirectReclaim daemon_;              ///< the daemon's pass; a thread keeps its own
  DirectReclaim* reclaim_ = nullptr;  ///< the pass that is making a step
};

}  // namespace pagelab
