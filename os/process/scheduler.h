#pragma once

#include <vector>

#include "os/platform.h"
#include "os/process/pressure.h"
#include "os/process/process.h"
#include "os/process/ready_queue.h"

namespace pagelab {

/// Gives the CPU to the thread that the ready queue names. It is the one that changes a thread's state, so it also
/// measures memory pressure. And it hands out ASIDs.
class Scheduler {
 public:
  explicit Scheduler(Platform& platform) : platform_(platform), queue_(make_ready_queue(platform.config)) {}

  Thread* running() const { return running_; }

  /// The running thread, after a switch if the CPU is free or a woken thread has claimed it. Null if there is none.
  Thread* dispatch() { return ready_ == 0 || (running_ != nullptr && !is_claimed_) ? running_ : switch_to_next(); }

  /// Puts the thread in the ready queue, or takes it off the CPU or the queue for another state.
  void set_state(Thread& thread, State state);

  /// Ends a wait for a device or a child. A process that was suspended meanwhile stays out.
  void wake(Thread& thread) {
    set_state(thread, thread.process.residence == Residence::outside ? State::suspended : State::ready);
  }

  bool turn_is_over() const { return running_ != nullptr && queue_->turn_is_over(*running_, platform_.now()); }

  /// Sends the running thread back to the queue, if another is ready.
  void preempt() {
    if (ready_ > 0) set_state(*running_, State::ready);
  }

  /// Says whether the thread is losing time for lack of memory, from now on or since an earlier moment.
  void set_stalled(Thread& thread, bool is_stalled) {
    if (thread.is_stalled != is_stalled) change_stall(thread, platform_.now());
  }
  void set_stalled_since(Thread& thread, Duration moment) {
    if (!thread.is_stalled) change_stall(thread, moment);
  }

  Pressure pressure() const { return pressure_.until(platform_.now()); }

 private:
  Thread* switch_to_next();
  void assign_asid(Process& process);
  void change_stall(Thread& thread, Duration moment);

  Platform& platform_;
  std::unique_ptr<ReadyQueue> queue_;
  std::size_t ready_ = 0;
  Thread* running_ = nullptr;
  bool is_claimed_ = false;
  Process* last_ = nullptr;
  std::vector<AddressSpace*> asid_holders_;  ///< a TLB without ASIDs acts as one with a single ASID
  std::size_t next_recycled_ = 0;
  PressureMeter pressure_;
};

}  // namespace pagelab
