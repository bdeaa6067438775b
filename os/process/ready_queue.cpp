#include "os/process/ready_queue.h"

#include <deque>
#include <set>

namespace pagelab {
namespace {

/// First come, first served, for a quantum each.
class RoundRobin final : public ReadyQueue {
 public:
  explicit RoundRobin(Duration quantum) : quantum_(quantum) {}

  void add(Thread& thread, std::span<Thread* const> /*running*/, Duration /*now*/) override {
    queue_.push_back(&thread);
  }
  bool preempts(const Thread& /*woken*/, const Thread& /*running*/, Duration /*now*/) const override { return false; }
  void remove(Thread& thread) override {
    queue_.front() == &thread ? queue_.pop_front() : void(std::erase(queue_, &thread));
  }
  Thread& next() const override { return *queue_.front(); }
  bool turn_is_over(const Thread& running, Duration now) const override {
    return now - running.state_since >= quantum_;
  }

 private:
  Duration quantum_;
  std::deque<Thread*> queue_;
};

/// The thread that has had the least CPU time runs next, as under Linux's completely fair scheduler. All that are
/// ready get a turn within one quantum, but no turn is shorter than an eighth of it.
///
/// A thread that has slept may lag behind the others by half a quantum at most, or it could keep the CPU for as long
/// as it slept. It takes the CPU on waking if it lags behind the running one by more than a sixth of a quantum.
class FairQueue final : public ReadyQueue {
 public:
  FairQueue(Duration quantum, std::size_t cores) : quantum_(quantum), cores_(static_cast<std::int64_t>(cores)) {}

  void add(Thread& thread, std::span<Thread* const> running, Duration now) override {
    if (thread.state != State::running) {
      raise_floor(running, now);
      thread.served = std::max(thread.served, floor_ - (thread.is_alive() ? quantum_ / 2 : Duration{}));
    }
    queue_.insert(&thread);
  }

  bool preempts(const Thread& woken, const Thread& running, Duration now) const override {
    return woken.served + quantum_ / 6 < served_by(running, now);
  }

  void remove(Thread& thread) override {
    if (&thread == &next()) floor_ = std::max(floor_, thread.served);
    queue_.erase(&thread);
  }

  Thread& next() const override { return **queue_.begin(); }

  bool turn_is_over(const Thread& running, Duration now) const override {
    const Duration turn = quantum_ / std::min<std::int64_t>((std::ssize(queue_) + cores_ - 1) / cores_ + 1, 8);
    return !queue_.empty() && now - running.state_since >= turn && next().served < served_by(running, now);
  }

 private:
  struct LessServed {
    bool operator()(const Thread* a, const Thread* b) const {
      return std::pair(a->served, a->id) < std::pair(b->served, b->id);
    }
  };

  static Duration served_by(const Thread& running, Duration now) { return running.served + now - running.state_since; }

  void raise_floor(std::span<Thread* const> running, Duration now) {
    Duration least = queue_.empty() ? kNever : next().served;
    for (const Thread* thread : running) {
      if (thread != nullptr) least = std::min(least, served_by(*thread, now));
    }
    if (least != kNever) floor_ = std::max(floor_, least);
  }

  Duration quantum_;
  std::int64_t cores_;
  Duration floor_{};  ///< the least time that any thread which can run has had; it never falls
  std::set<Thread*, LessServed> queue_;
};

}  // namespace

std::unique_ptr<ReadyQueue> make_ready_queue(const KernelConfig& config, std::size_t cores) {
  if (config.scheduler == Scheduling::fair) return std::make_unique<FairQueue>(config.quantum, cores);
  return std::make_unique<RoundRobin>(config.quantum);
}

}  // namespace pagelab
