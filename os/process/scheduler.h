#pragma once

#include <vector>

#include "os/process/pressure.h"
#include "os/process/ready_queue.h"
#include "os/vm/tlbs.h"

namespace pagelab {

/// Gives the cores to the threads that the ready queue names. It is the one that changes a thread's state, so it also
/// measures memory pressure.
class Scheduler {
 public:
  Scheduler(Platform& platform, Tlbs& tlbs);

  /// The thread on a core, by default the one that the kernel is running on. Null if there is none.
  Thread* running(CoreId core) const { return running_[number(core)]; }
  Thread* running() const { return running(platform_.core); }
  bool is_idle() const { return free_cores_ == running_.size(); }

  /// Whether the core is to take another thread: it is free, or a woken thread has claimed it.
  bool must_switch(CoreId core) const {
    return ready_ > 0 && (running(core) == nullptr || cores_[number(core)].claimant != nullptr);
  }

  /// The running thread, after a switch if one is due. Null if there is none.
  Thread* dispatch() { return must_switch(platform_.core) ? switch_to_next() : running(); }

  /// With several cores, starts ready threads on those that are free. One core takes its next thread in dispatch().
  void fill_free_cores() {
    while (running_.size() > 1 && ready_ > 0 && free_cores_ > 0) start(queue_->next(), free_core_for(queue_->next()));
  }

  /// Puts the thread in the ready queue, or takes it off the CPU or the queue for another state.
  void set_state(Thread& thread, State state);

  /// Ends a wait for a device or a child. A process that was suspended meanwhile stays out.
  void wake(Thread& thread) {
    set_state(thread, thread.process.residence == Residence::outside ? State::suspended : State::ready);
  }

  bool turn_is_over() const { return running() != nullptr && queue_->turn_is_over(*running(), platform_.now()); }
  bool has_ready() const { return ready_ > 0; }

  /// Sends the running thread back to the queue, if another is ready.
  void preempt() {
    if (has_ready()) set_state(*running(), State::ready);
  }

  /// Says whether the thread is losing time for lack of memory, from now on or since an earlier moment.
  void set_stalled(Thread& thread, bool is_stalled) {
    if (thread.is_stalled != is_stalled) change_stall(thread, platform_.now());
  }
  void set_stalled_since(Thread& thread, Duration moment) {
    if (!thread.is_stalled) change_stall(thread, moment);
  }

  Pressure pressure_until(Duration moment) const { return pressure_.until(moment); }

 private:
  struct Core {
    const Thread* last = nullptr;
    Duration free_since{};
    const Thread* claimant = nullptr;  ///< a woken thread that is to preempt the running one
  };

  Thread* switch_to_next();
  CoreId free_core_for(const Thread& thread) const;
  void start(Thread& thread, CoreId core);
  Duration switch_to(Thread& thread, CoreId core);
  void enqueue(Thread& thread);
  void change_stall(Thread& thread, Duration moment);

  Platform& platform_;
  Tlbs& tlbs_;
  std::unique_ptr<ReadyQueue> queue_;
  std::size_t ready_ = 0;
  std::vector<Thread*> running_;  ///< this and the next: by core
  std::vector<Core> cores_;
  std::size_t free_cores_;
  PressureMeter pressure_;
};

}  // namespace pagelab
