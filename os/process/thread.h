#pragma once

#include "hw/ports.h"
#include "os/process/accounts.h"
#include "os/storage/recent_guesses.h"
#include "os/vm/fault.h"

namespace pagelab {

struct Process;
struct Thread;

/// The pages on their way in that a thread waits for. Pager keeps this.
struct PageWait {
  std::uint32_t pages = 0;
  std::uint32_t victim_writes = 0;  ///< those of them whose frames still hold a victim that is being written
  bool is_refault = false;          ///< one of them was in memory before
  Thread* next = nullptr;           ///< another that waits for the same page
};

/// How far a `read` or `write` call has come.
struct FileCall {
  MemoryObject* file = nullptr;
  PageRange rest;
};

/// A thread's own pass of reclaim. Reclaimer keeps this.
struct DirectReclaim {
  ReclaimPass pass;
  bool is_last_step = false;
  std::vector<Frame> written;  ///< in a step that is not over, since its writes have yet to find room in the queue
};

/// A device transfer in progress, or one whose data the kernel has yet to copy to the process.
struct Transfer {
  Reference buffer;  ///< the device fills the page if this was a store, and else reads it
  Frame frame = kNoFrame;
};

/// A stream of references and events, and what it waits for.
struct Thread {
  Thread(Process& owner, ThreadId number) : process(owner), id(number) {}

  Process& process;
  ThreadId id;
  Context context;
  std::uint64_t position = 0;  ///< in its stream: one for each record, and for each page that a call reads or writes

  // Scheduler keeps these.
  State state = State::unborn;
  Duration state_since{};
  Duration lived{};            ///< up to `state_since`
  std::optional<CoreId> core;  ///< where it runs, or last ran
  Duration served{};           ///< the CPU time by which the fair scheduler orders it
  bool is_stalled = false;     ///< it is losing time for lack of memory

  Fault fault;
  FaultTimes fault_times;
  DirectReclaim reclaim;  ///< while its fault is reclaiming
  PageWait wait;
  RecentGuesses recent_guesses;
  std::optional<FileCall> call;
  std::uint64_t next_io = UINT64_MAX;  ///< the count of references at which it next asks a device
  std::optional<Transfer> transfer;

  bool has_ended() const { return state == State::exited || state == State::killed; }
  bool is_alive() const { return state != State::unborn && !has_ended(); }
  bool must_wait() const { return wait.pages > 0 || fault.wants_frame() || fault.is_throttled(); }

  /// Whether it waits for something that more memory would have spared it.
  bool waits_for_memory() const {
    return fault.is_reclaiming() || fault.is_throttled() || fault.wants_frame() || wait.victim_writes > 0 ||
           wait.is_refault;
  }

  /// Whether it is blocked on something that has nothing to do with paging.
  bool is_asleep() const { return state == State::device || state == State::child; }
};

}  // namespace pagelab
