#pragma once

#include "base/reference.h"
#include "os/policy/replacement/scanning.h"
#include "os/vm/memory_object.h"

namespace pagelab {

/// One thread's way from needing a page to using it. Only FaultHandler moves it from state to state:
///
///                     throttled        while the disk's queue is full of writes
///                       ^  v
///                +--> reclaiming --+   with `os.reclaim_batch`, if too few frames are free
///                |                 v
///      closed ---+-----------------+--> wants_frame
///        ^       |                 |        | one is freed
///        |       |                 v        v
///        |       |                 has_frame
///        |       |                     | the page has arrived, and the thread runs
///        |       |                     v
///        |       +----------------- retrying     it traps again: for a copy, or to learn M
///        +-----------------------------+         the reference completes
///
/// A system call that needs a page of a file goes the same way, but closes from has_frame, since it maps nothing.
class Fault {
 public:
  enum class Stage : std::uint8_t { closed, reclaiming, throttled, wants_frame, has_frame, retrying };

  bool is_open() const { return stage_ != Stage::closed; }
  bool is_reclaiming() const { return stage_ == Stage::reclaiming; }
  bool is_throttled() const { return stage_ == Stage::throttled; }
  bool wants_frame() const { return stage_ == Stage::wants_frame; }
  bool is_for_call() const { return file_page_ != nullptr; }
  const Reference& reference() const { return reference_; }

  /// The frame that it keeps pinned; kNoFrame while it has none.
  Frame frame() const { return frame_; }

 private:
  friend class FaultHandler;

  Stage stage_ = Stage::closed;
  Reference reference_;
  Frame frame_ = kNoFrame;
  bool counts_ = false;        ///< it is a page fault, and not just a trap to learn R or M
  bool is_major_ = false;      ///< it has waited for a read that a fault asked for
  bool has_guessed_ = false;   ///< the prefetcher has had its say
  bool found_mapped_ = false;  ///< its last trap was for a store to a read-only page
  unsigned fetches_ = 0;       ///< how often it has held the page at its address, which may be one that it is to copy

  PageRecord* file_page_ = nullptr;  ///< this and the next: for a system call
  bool overwrites_ = false;
  PageRange ahead_;  ///< what to read along with the page
};

/// Where the time of a fault went.
class FaultTimes {
 public:
  Duration kernel{};
  Duration disk_queue{};
  Duration disk_service{};

  /// The thread blocks.
  void start_wait(Duration now) { counted_to_ = now; }

  /// Adds the wait up to `moment` to one of the three parts. Waits for several pages overlap, and count once.
  void count_until(Duration moment, Duration& part) {
    const Duration step = std::max(moment - counted_to_, Duration{});
    counted_to_ += step;
    part += step;
  }

 private:
  Duration counted_to_{};
};

}  // namespace pagelab
