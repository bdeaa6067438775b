#pragma once

#include <deque>
#include <vector>

#include "os/platform.h"
#include "os/process/process.h"

namespace pagelab {

/// Round robin over a FIFO ready queue. It also hands out ASIDs, and is the one that changes a process's state.
class Scheduler {
 public:
  explicit Scheduler(Platform& platform);

  Process* running() const { return running_; }

  /// The running process, after dispatching the first ready one if the CPU is free. Null if there is none.
  Process* dispatch() { return running_ != nullptr || ready_.empty() ? running_ : switch_to_next(); }

  /// Puts the process at the back of the ready queue, or takes it off the CPU or the queue for another state.
  void set_state(Process& process, State state);

  bool quantum_is_over() const {
    return running_ != nullptr && platform_.now() - running_->state_since >= platform_.config.quantum;
  }

  /// Sends the running process to the back, if another is ready.
  void preempt() {
    if (!ready_.empty()) set_state(*running_, State::ready);
  }

 private:
  Process* switch_to_next();
  void assign_asid(Process& process);

  Platform& platform_;
  std::deque<Process*> ready_;
  Process* running_ = nullptr;
  Process* last_ = nullptr;
  std::vector<Process*> asid_holders_;  ///< a TLB without ASIDs acts as one with a single ASID
  std::size_t next_recycled_ = 0;
};

}  // namespace pagelab
