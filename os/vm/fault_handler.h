#pragma once

#include <deque>

#include "os/storage/pager.h"

namespace pagelab {

/// Takes a fault from its trap to the completion of its reference:
/// begin(), perhaps a wait, map_for_retry(), the retry, end().
class FaultHandler {
 public:
  FaultHandler(Platform& platform, MemoryManager& memory, FrameSupply& supply, Pager& pager, Allocator& allocator)
      : platform_(platform), memory_(memory), supply_(supply), pager_(pager), allocator_(allocator) {}

  /// Handles a trap as far as it can without waiting. Returns false if the reference is illegal.
  /// Throws InputError for an address that is wider than the machine.
  bool begin(Process& process, const Reference& reference);

  static bool must_wait(const Process& process) { return process.awaited > 0 || process.fault.wants_frame; }

  /// Maps the page that the process holds. Its retry must be the next thing that happens.
  void map_for_retry(Process& process);

  /// Tells the policy of the page, and lets go of it.
  void release(Process& process);

  /// Counts the fault and its times.
  static void end(Process& process);

  /// Tries again for those who wait for a frame, in order.
  void serve_waiters();
  bool has_waiters() const { return !waiters_.empty(); }

 private:
  void check_width(const Process& process, Page page) const;
  void seek_frame(Process& process, const PageRef& page);

  Platform& platform_;
  MemoryManager& memory_;
  FrameSupply& supply_;
  Pager& pager_;
  Allocator& allocator_;
  std::deque<Process*> waiters_;
  std::vector<Page> guesses_;
};

}  // namespace pagelab
