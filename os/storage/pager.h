#pragma once

#include "os/frames/frame_supply.h"
#include "os/policy/allocation/allocator.h"
#include "os/process/scheduler.h"

namespace pagelab {

/// Brings pages into frames, for a fault or ahead of one, and wakes those who wait for them.
///
/// A process waits for every page that it has asked for, its guesses too, so it never leaves while one is in transit.
class Pager {
 public:
  Pager(Platform& platform, MemoryManager& memory, FrameSupply& supply, Scheduler& scheduler, Allocator& allocator)
      : platform_(platform), memory_(memory), supply_(supply), scheduler_(scheduler), allocator_(allocator) {}

  /// Finds or makes a frame with the page in it or on its way, and pins it. Nothing if no frame is to be had.
  std::optional<Frame> demand(Process& process, const PageRef& page);

  /// The same for the process's own copy of a copy-on-write page.
  std::optional<Frame> demand_copy(Process& process, const PageRef& original);

  /// Loads those of the pages that are not in memory, as far as frames are to be had, and maps them on arrival.
  void prefetch(Process& process, std::span<const Page> pages);

  /// The same, with free frames only. Pages that are still in memory are simply mapped.
  void prepage(Process& process, std::span<const Page> pages);

  /// The process's next transfers go in as few requests as they can: first its victims' writes, and when all of those
  /// have ended, its reads.
  void begin_cluster(Process& process);

  /// Submits what the calls above have asked for.
  void start_transfers(Process& process);

  /// Ends a request. The CPU took its interrupt at `taken`.
  void on_transfer(const DiskRequest& request, Duration taken);

  /// Makes the process ready if it is blocked and has nothing left to wait for.
  void wake_if_done(Process& process);

 private:
  void attach(Process& process, Frame frame, const PageRef& page);
  void fill(Process& process, Frame frame, bool speculative);
  void load_ahead(Process& process, Frame frame, const PageRef& page);
  void reclaim(Process& process, Frame frame);
  void await(Process& process, Frame frame);
  void proceed(Frame frame);
  void start_reads(Process& process);
  void arrive(Frame frame);

  Platform& platform_;
  MemoryManager& memory_;
  FrameSupply& supply_;
  Scheduler& scheduler_;
  Allocator& allocator_;
};

}  // namespace pagelab
