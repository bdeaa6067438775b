#pragma once

#include <array>

#include "base/containers/arena.h"
#include "os/frames/frame_waiters.h"
#include "os/frames/free_runs.h"
#include "os/frames/reverse_map.h"
#include "os/vm/memory_object.h"

namespace pagelab {

class Pool;
struct Transit;

/// The life of a frame:
///
///     free --taken--> filling --its page arrives--> resident --evicted--+--clean--> free
///                        ^                                              +--dirty--> laundering --written--> free
///                        +------------- evicted for a fault ------------+
///
/// A free or laundering frame keeps its page until the frame is taken, and a fault on that page makes it resident
/// again.
enum class FrameState : std::uint8_t { free, laundering, filling, resident };

/// Who brought in a page that nothing has used yet.
enum class Guess : std::uint8_t { none, prefetch, readahead };

struct FrameRecord {
  PageRecord* page = nullptr;
  ReverseMap mappings;
  Process* owner = nullptr;  ///< the process that it is charged to
  Pool* pool = nullptr;
  Transit* transit = nullptr;  ///< while it is filling
  Frame in_pool{};             ///< its number there
  Frame previous = kNoFrame;   ///< on the free list
  Frame next = kNoFrame;
  std::uint32_t pins = 0;
  std::uint32_t writes = 0;  ///< in flight from this frame
  std::uint32_t locks = 0;   ///< entries that lock it in memory
  FrameState state = FrameState::free;
  Guess guess = Guess::none;
  bool in_policy = false;
  bool came_by_call = false;
  bool is_extra = false;           ///< it came with a huge page, and has not been used yet
  bool is_with_reclaimer = false;  ///< the step of reclaim that began its write is not yet over
};

/// What each frame holds, and the free list. A record takes host memory only once its frame has been used.
///
/// Frames beyond total() are not counted as memory. They hold what `os.files` says is always cached.
class FrameTable {
 public:
  /// A huge page takes 2 to the power of `huge_bits` frames; 0 if there are none.
  FrameTable(std::uint64_t frames, FrameWaiters& waiters, unsigned huge_bits = 0)
      : total_(frames), waiters_(waiters), runs_(huge_bits) {}

  FrameRecord& operator[](Frame frame) const { return chunks_[number(frame) / kChunk][number(frame) % kChunk]; }

  /// Has the host fetch the frame's record, from its first field to its last.
  void prefetch(Frame frame) const {
    __builtin_prefetch(&(*this)[frame].page);
    __builtin_prefetch(&(*this)[frame].is_with_reclaimer);
  }

  bool is_counted(Frame frame) const { return number(frame) < total_; }
  std::uint64_t total() const { return total_; }
  std::uint64_t ever_used() const { return used_; }
  std::uint64_t free() const { return unused() - std::min(unused(), set_aside_); }
  std::uint64_t laundering() const { return laundering_; }

  /// Frames that hold no page in use, whether or not they are set aside.
  std::uint64_t unused() const { return total_ - used_ + listed_; }

  /// How many frames are free, or will be when their writes end. It is negative while more are set aside than that.
  std::int64_t available() const { return static_cast<std::int64_t>(unused() + laundering_ - set_aside_); }

  /// Keeps this many frames from pages, for the kernel's own use. Which ones they are does not matter.
  void set_aside(std::uint64_t frames);

  /// The most frames that have been in use at once.
  std::uint64_t peak() const { return peak_; }

  /// Takes a free frame: an empty one if possible, else the one that has been free for longest.
  Frame take_free();

  /// Whether there is an aligned run of free frames for a huge page. Nothing is moved or evicted to make one.
  bool has_free_run();

  /// Takes such a run, and returns its first frame.
  Frame take_free_run();

  /// Adds a frame that is not counted. It is never given back.
  Frame take_uncounted();

  /// Frees a frame that is in no pool, or leaves it laundering if it has writes in flight. It keeps its page.
  void give_back(Frame frame);

  /// Takes a free or laundering frame back for the page that it still holds.
  void reclaim(Frame frame);

  /// Joins a frame and a page that have no other, and charges the frame to `owner`.
  void hold_page(Frame frame, PageRecord& page, Process& owner);

  /// Parts the frame from its page, if it has one.
  void forget_page(Frame frame);

  /// Frees a laundering frame.
  void finish_laundering(Frame frame);

 private:
  static constexpr std::uint32_t kChunk = 256;

  void note_peak() { peak_ = std::max(peak_, total_ - free()); }
  Frame make_record(std::uint32_t frame);
  void link(Frame frame, Frame previous, Frame next);
  void unlink(Frame frame);

  std::uint64_t total_;
  FrameWaiters& waiters_;
  FreeRuns runs_;
  std::uint32_t used_ = 0;
  std::uint32_t uncounted_ = 0;
  std::uint32_t listed_ = 0;
  std::uint32_t laundering_ = 0;
  std::uint64_t set_aside_ = 0;
  std::uint64_t peak_ = 0;
  Frame head_ = kNoFrame;
  Frame tail_ = kNoFrame;
  Arena<std::array<FrameRecord, kChunk>> records_;
  std::vector<FrameRecord*> chunks_;  ///< null where no frame has been used
};

}  // namespace pagelab
