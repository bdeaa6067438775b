#pragma once

#include "os/config.h"
#include "os/process/thread.h"

namespace pagelab {

/// The threads that are ready, and the rule for who runs next. `running` is null while the CPU is free.
class ReadyQueue {
 public:
  virtual ~ReadyQueue() = default;

  /// Adds a thread, which still has the state that it comes from. Returns whether it should take the CPU at once.
  virtual bool add(Thread& thread, const Thread* running, Duration now) = 0;
  virtual void remove(Thread& thread) = 0;

  /// The queue must not be empty.
  virtual Thread& next() const = 0;

  /// Asked at each tick.
  virtual bool turn_is_over(const Thread& running, Duration now) const = 0;
};

std::unique_ptr<ReadyQueue> make_ready_queue(const KernelConfig& config);

}  // namespace pagelab
