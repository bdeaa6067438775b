#pragma once

#include <deque>

#include "os/process/swapper.h"

namespace pagelab {

/// Starts and ends processes.
class Lifecycle {
 public:
  Lifecycle(Platform& platform, std::deque<Process>& processes, Scheduler& scheduler, VirtualMemory& memory,
            Swapper& swapper, Oracle& oracle);

  /// The processes that run, or are yet to arrive by themselves.
  std::size_t living() const { return living_; }

  /// Starts the processes that are there at time 0, and asks for an interrupt when each of the others arrives.
  void boot();
  void on_arrival(Process& process);

  /// The process that a `fork` or `wait` of `parent` names.
  Process& child_of(const Process& parent, const Event& call) const;

  /// The child must not be alive. In a trace that loops, it may have lived before.
  void fork(Process& parent, Process& child);

  /// Blocks the thread until the child has ended. Returns false if there is nothing to wait for.
  bool wait(Thread& thread, Process& child);

  /// Ends a running thread, and with the last one its process.
  void end(Thread& thread, State state);

 private:
  static void load(Process& process);

  Platform& platform_;
  std::deque<Process>& processes_;
  Scheduler& scheduler_;
  VirtualMemory& memory_;
  Swapper& swapper_;
  Oracle& oracle_;
  std::size_t living_ = 0;
};

}  // namespace pagelab
