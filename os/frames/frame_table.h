#pragma once

#include "os/frames/reverse_map.h"
#include "os/process/process.h"

namespace pagelab {

enum class FrameState : std::uint8_t {
  free,        ///< on the free list, perhaps still with a page's contents
  laundering,  ///< evicted, and free once its write ends
  filling,     ///< given to a page that is on its way in
  resident,
};

struct FrameRecord {
  PageRef page;  ///< with a null record if it holds none
  ReverseMap mappings;
  Process* owner = nullptr;  ///< the process that it is charged to
  Pool* pool = nullptr;
  Process* waiters = nullptr;  ///< filling: those besides the owner that wait for it, latest first
  Frame in_pool{};             ///< its number there
  Frame previous = kNoFrame;   ///< on the free list
  Frame next = kNoFrame;
  std::uint32_t pins = 0;
  std::uint32_t writes = 0;  ///< in flight from this frame
  std::uint32_t locks = 0;   ///< entries that lock it in memory
  FrameState state = FrameState::free;
  bool in_policy : 1 = false;
  bool must_read : 1 = false;    ///< filling: the read has yet to be asked for
  bool speculative : 1 = false;  ///< filling: no reference has asked for it
  bool unused_prefetch : 1 = false;
};

/// What each frame holds, and the free list. A record takes host memory only once its frame has been used.
class FrameTable {
 public:
  explicit FrameTable(std::uint64_t frames) : total_(frames) {}

  FrameRecord& operator[](Frame frame) const { return chunks_[number(frame) / kChunk][number(frame) % kChunk]; }

  std::uint64_t total() const { return total_; }
  std::uint64_t ever_used() const { return used_; }
  std::uint64_t free() const { return total_ - used_ + listed_; }
  std::uint64_t laundering() const { return laundering_; }

  /// Takes a free frame: an empty one if possible, else the one that has been free for longest.
  Frame take_free();

  /// Frees a frame that is in no pool, or leaves it laundering if it has writes in flight. It keeps its page.
  void give_back(Frame frame);

  /// Takes a free or laundering frame back for the page that it still holds.
  void reclaim(Frame frame);

  /// Parts the frame from its page, if it has one.
  void forget_page(Frame frame);

  /// Frees a laundering frame.
  void finish_laundering(Frame frame);

 private:
  static constexpr std::uint32_t kChunk = 256;

  void link(Frame frame, Frame previous, Frame next);
  void unlink(Frame frame);

  std::uint64_t total_;
  std::uint32_t used_ = 0;
  std::uint32_t listed_ = 0;
  std::uint32_t laundering_ = 0;
  Frame head_ = kNoFrame;
  Frame tail_ = kNoFrame;
  std::vector<std::unique_ptr<FrameRecord[]>> chunks_;
};

}  // namespace pagelab
