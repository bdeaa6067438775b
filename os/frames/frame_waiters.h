#pragma once

#include <cstdint>
#include <deque>
#include <utility>

namespace pagelab {

struct Thread;

/// The threads that wait for a frame, in the order in which they came.
class FrameWaiters {
 public:
  enum class Turn : std::uint8_t {
    served,
    passed_over,  ///< it waits for its own pages, so the next may have better luck
    none_left,    ///< there is no frame for the others either
  };

  void add(Thread& thread) { queue_.push_back(&thread); }

  /// Called by each part that frees a frame, or makes one evictable. The waiters try again once the kernel has
  /// finished what it is doing, since the frame may be meant for that.
  void wake() { are_woken_ = true; }

  /// Whether serve() has anything to do. A wake-up that found no one waiting is forgotten.
  bool are_due() { return are_woken_ = are_woken_ && !queue_.empty(); }

  /// If they have been woken, gives each its turn.
  template <class Try>
  void serve(Try try_for) {
    if (!std::exchange(are_woken_, false)) return;
    for (auto next = queue_.begin(); next != queue_.end();) {
      const Turn turn = try_for(**next);
      if (turn == Turn::none_left) return;
      next = turn == Turn::served ? queue_.erase(next) : next + 1;
    }
  }

 private:
  std::deque<Thread*> queue_;
  bool are_woken_ = false;
};

}  // namespace pagelab
