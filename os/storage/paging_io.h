#pragma once

#include <deque>

#include "os/frames/frame_table.h"
#include "os/platform.h"
#include "os/process/process.h"
#include "os/storage/swap_space.h"

namespace pagelab {

/// The driver of the disks, for swap and for files: turns frames into requests, and finished requests back into frames.
class PagingIo {
 public:
  PagingIo(Platform& platform, FrameTable& frames, SwapSpace& swap)
      : platform_(platform), frames_(frames), swap_(swap) {}

  /// Writes the frame's page to its slot.
  void write(Frame frame);

  /// Between these two calls single writes are gathered. They then go out together, one request for each run of
  /// neighbouring slots in a cluster.
  void gather_writes() { is_gathering_ = true; }
  void submit_gathered_writes();

  /// Writes anonymous pages to fresh slots, a cluster to a request, and pages of files back to their places.
  void write_clustered(std::span<const Frame> frames);

  /// Writes a page for a pass of reclaim: to its slot if it has one, and else beside the last such page. As in Linux,
  /// the write is held back, so that neighbours can share a request. Any other write sends the held ones first.
  void hold_write(Frame frame);
  void submit_held_writes() { submit_held(held_.size()); }

  /// Returns true if the held writes and those under way fit in `os.write_depth`. If not, submits as many as do.
  bool keep_to_write_depth();

  /// Whether half of that depth is free.
  bool has_room_for_writes() const { return 2 * write_requests_ <= platform_.config.write_depth; }

  /// Reads each frame's page into it.
  void read(Frame frame);

  /// The same, with one request for the pages that lie in one cluster of slots. Reorders `frames`.
  void read_clustered(std::span<Frame> frames);

  /// Ends a request, and returns its frames, which are valid until the next call.
  std::span<const Frame> finish(const DiskRequest& request);

  /// zram has no queue and no interrupt: the CPU has done the work by the time that a request is submitted.
  bool has_instant() const { return !instant_.empty(); }
  DiskRequest take_instant();

  std::uint64_t pages_being_written() const { return pages_being_written_; }

  /// The time that the device, or for zram the CPU, has spent paging.
  Duration busy_time() const { return zram_time_ + platform_.ports.disk.busy_time(platform_.now()); }

 private:
  /// One page of a request.
  struct Piece {
    Frame frame;
    Slot slot;
    Process* owner;
  };

  Slot slot_of(PageRecord& page);
  void submit_held(std::size_t requests);
  void send(Direction direction, std::span<const Piece> pieces);
  void submit_runs(std::vector<Piece>& pieces);
  bool follows(Slot slot, Slot last) const {
    return number(slot) == number(last) + 1 && number(slot) % platform_.config.cluster != 0;
  }
  Piece begin(Direction direction, Frame frame);
  void transfer(Direction direction, std::span<const Frame> frames);
  void submit(Direction direction, std::span<const Piece> pieces);

  Platform& platform_;
  FrameTable& frames_;
  SwapSpace& swap_;
  std::vector<std::vector<Piece>> batches_;  ///< by tag
  std::vector<Piece> pieces_;
  std::vector<Piece> gathered_;
  bool is_gathering_ = false;
  std::deque<std::vector<Piece>> held_;  ///< each is a request
  std::uint64_t write_requests_ = 0;     ///< submitted, and not yet finished
  std::vector<std::uint32_t> free_tags_;
  std::vector<Frame> finished_;
  std::deque<DiskRequest> instant_;
  std::uint64_t pages_being_written_ = 0;
  Duration zram_time_{};
  Slot next_extent_ = kFirstFileSlot;
};

}  // namespace pagelab
