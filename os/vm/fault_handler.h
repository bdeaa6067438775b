#pragma once

#include "os/storage/prepager.h"
#include "os/vm/copy_on_write.h"
#include "os/vm/huge_pages.h"

namespace pagelab {

/// Takes a Fault through its states. For a reference that is begin(), perhaps a wait, map_for_retry(), and finish().
class FaultHandler {
 public:
  struct Parts {
    Platform& platform;
    FrameTable& frames;
    FrameWaiters& waiters;
    Mapper& mapper;
    Pools& pools;
    Reclaimer& reclaimer;
    VirtualMemory& memory;
    Pager& pager;
    Prepager& prepager;
    HugePages& huge_pages;
    Allocator& allocator;
  };

  explicit FaultHandler(const Parts& parts);

  /// Handles a trap as far as it can without waiting. Returns false if the reference is illegal.
  /// Throws InputError for an address that is wider than the machine.
  bool begin(Thread& thread, const Reference& reference);

  /// The same for a page of a file that a system call reads or writes. One that it `overwrites` whole is not read.
  /// The pages `ahead` are read too, in the background.
  void begin_for_call(Thread& thread, PageRecord& page, bool overwrites, PageRange ahead);

  /// Makes the next step of a fault that is reclaiming. After the last, it goes on as begin() would have.
  void reclaim(Thread& thread);

  /// Maps the page that the thread holds. Its retry must be the next thing that happens.
  void map_for_retry(Thread& thread);

  /// The reference has completed: lets go of its page, and counts the fault and its times.
  void finish(Thread& thread);

  /// Lets go of the page, and counts nothing. That ends the kernel's own need of a page, or a fault that kills.
  void close(Thread& thread);

  /// Tries again for those who wait for a frame, in order.
  void serve_waiters();

  /// To be called when a write has ended. Those who slept in reclaim go on, if the disk's queue has room again.
  void wake_throttled();

  /// The major faults of all processes so far.
  std::uint64_t major_faults() const { return major_faults_; }

 private:
  void check_width(const Process& process, Page page) const;
  bool mend_bits(Thread& thread, PageTableEntry& entry);
  void hold(Thread& thread, Frame frame);
  void map_page(Thread& thread);
  PageRecord& page_wanted_by(Thread& thread);
  void reclaim_or_seek_frame(Thread& thread, PageRecord& page);
  void wait_for_frame(Thread& thread, const PageRecord& page);
  void seek_frame_or_wait(Thread& thread, PageRecord& page);
  void seek_frame(Thread& thread, PageRecord& page);
  std::optional<Frame> load_for_reference(Thread& thread, PageRecord& page);
  std::optional<Frame> load_for_call(Thread& thread, PageRecord& page);
  bool frees_slot(const Thread& thread) const;
  void let_go(Thread& thread);

  Platform& platform_;
  FrameTable& frames_;
  FrameWaiters& waiters_;
  Mapper& mapper_;
  Pools& pools_;
  Reclaimer& reclaimer_;
  VirtualMemory& memory_;
  Pager& pager_;
  Prepager& prepager_;
  HugePages& huge_pages_;
  Allocator& allocator_;
  CopyOnWrite copier_;
  std::vector<Thread*> throttled_;
  std::uint64_t major_faults_ = 0;
};

}  // namespace pagelab
