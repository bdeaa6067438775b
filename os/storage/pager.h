#pragma once

#include "os/frames/reclaimer.h"
#include "os/process/scheduler.h"
#include "os/vm/object_table.h"

namespace pagelab {

/// A page on its way into a frame. It first waits for the write of the frame's last page, if there is one, and then
/// for its read, if there is one.
struct Transit {
  /// Reads that go out together, once the writes from all their frames have ended.
  struct Cluster {
    std::vector<Frame> frames;
    std::size_t writes_left = 0;
  };

  Thread* requester = nullptr;  ///< null for read-ahead, which no one waits for
  std::optional<Page> map_at;   ///< where the requester wants it mapped on arrival
  bool is_read = false;
  Thread* waiters = nullptr;  ///< others that have come to wait for it, latest first
  std::shared_ptr<Cluster> cluster;
};

/// Brings pages into frames, and blocks and wakes the threads that wait for them.
///
/// The calls that load pages only gather their reads. start_transfers() must follow them.
class Pager {
 public:
  struct Parts {
    Platform& platform;
    FrameTable& frames;
    ObjectTable& objects;
    Mapper& mapper;
    Pools& pools;
    Reclaimer& reclaimer;
    PagingIo& io;
    Scheduler& scheduler;
  };

  explicit Pager(const Parts& parts);

  /// Whether the page's contents come from a disk, and not from zero-filling.
  bool is_on_disk(const PageRecord& page) const {
    return page.written || platform_.config.first_touch == FirstTouch::disk || page.object->is_file();
  }

  /// Whether the frame is filling by a read that a thread asked for and waits for.
  bool is_read_on_demand(Frame frame) const {
    const Transit* transit = frames_[frame].transit;
    return transit != nullptr && transit->is_read && transit->requester != nullptr;
  }

  /// Finds or makes a frame with the page in it or on its way, and pins it. Nothing if no frame is to be had.
  std::optional<Frame> demand(Thread& thread, PageRecord& page);

  /// The same for a page of a file that is about to be written whole, and so need not be read.
  std::optional<Frame> demand_blank(Thread& thread, PageRecord& page);

  /// Copies `source` into an empty frame, and pins that. With no source, the copy is filled as at a first touch.
  void load_copy(Thread& thread, Frame frame, PageRecord& copy, Frame source);

  /// Gives a resident frame to `copy` with its contents, and pins it.
  void take_over(Process& process, Frame frame, PageRecord& copy);

  /// Loads a page that the thread may soon touch at `address`. The thread waits for it, and it is mapped on arrival.
  void load_and_map(Thread& thread, Frame frame, PageRecord& page, Page address);

  /// Reads a page that no one waits for. It is left unmapped.
  void load_in_background(Process& process, Frame frame, PageRecord& page);

  /// Puts new pages in a run of frames that have just been taken from the free list. No one has to wait for them.
  void fill_with_zeros(Process& process, Frame first, std::span<PageRecord* const> pages);

  /// Takes a free or laundering frame back for the page that it still holds.
  void take_back(Process& process, Frame frame);

  /// The next transfers go in as few requests as they can: first the victims' writes, and when all of those have
  /// ended, the reads.
  void begin_cluster();
  void start_transfers();

  /// Ends a request. The CPU took its interrupt at `taken`.
  void on_transfer(const DiskRequest& request, Duration taken);

  /// Blocks a thread that has pages or a frame to wait for.
  void block(Thread& thread);

  /// Makes the thread ready if it is blocked and has nothing left to wait for.
  void wake_if_done(Thread& thread);

 private:
  void attach(Process& process, Frame frame, PageRecord& page);
  void fill(Frame frame, Transit transit);
  void zero(Process& process, Frame frame);
  void begin_transit(Frame frame, Transit transit);
  void on_victim_written(Frame frame);
  void arrive(Frame frame);

  Platform& platform_;
  FrameTable& frames_;
  ObjectTable& objects_;
  Mapper& mapper_;
  Pools& pools_;
  Reclaimer& reclaimer_;
  PagingIo& io_;
  Scheduler& scheduler_;
  Slab<Transit> transits_;
  std::vector<Frame> to_read_;
  bool is_clustering_ = false;
};

}  // namespace pagelab
