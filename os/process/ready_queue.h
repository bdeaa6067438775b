#pragma once

#include "os/config.h"
#include "os/process/thread.h"

namespace pagelab {

/// The threads that are ready, and the rule for who runs next. All cores share one queue.
class ReadyQueue {
 public:
  virtual ~ReadyQueue() = default;

  /// Adds a thread, which still has the state that it comes from. `running` has each core's thread, or null.
  virtual void add(Thread& thread, std::span<Thread* const> running, Duration now) = 0;

  /// Whether a thread that has just woken should take the core at once.
  virtual bool preempts(const Thread& woken, const Thread& running, Duration now) const = 0;

  virtual void remove(Thread& thread) = 0;

  /// The queue must not be empty.
  virtual Thread& next() const = 0;

  /// Asked at each tick.
  virtual bool turn_is_over(const Thread& running, Duration now) const = 0;
};

std::unique_ptr<ReadyQueue> make_ready_queue(const KernelConfig& config, std::size_t cores);

}  // namespace pagelab
