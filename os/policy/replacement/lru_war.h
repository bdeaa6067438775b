// LRU with a working-area restriction, after Cassettari and Midorikawa (2004). A reconstruction from memory, not from
// the paper.
//
// The working area W is the deepest recency position that has had a hit lately. Many faults with a small W look like a
// sequential pass, which LRU would let flush all memory. The page just below the working area then leaves instead.
#pragma once

#include "os/policy/replacement/parts/recency_stack.h"

namespace pagelab::replacement {

class LruWar final : public Policy {
 public:
  explicit LruWar(const PolicySetup& setup) : frames_(setup.frames) {}

  /// Leaves that many of the frames to someone else.
  void set_aside(std::size_t frames) { set_aside_ = frames; }

  Needs needs() const override { return {.uses = true}; }
  void on_load(Frame frame, PageId, Arrival) override { stack_.touch(frame); }
  void on_use(Frame frame) override;
  std::optional<Frame> pick_victim(std::optional<PageId> incoming) override;
  void on_remove(Frame frame) override { stack_.erase(frame); }

  std::string describe(Frame frame) const override;
  std::string legend() const override {
    return "#n is the recency position from the most recent; w is the working area";
  }

 private:
  static constexpr std::size_t kLeastTolerance = 5;  ///< C
  static constexpr std::size_t kSmall = 50;          ///< the largest working area that looks sequential

  std::size_t memory() const { return frames_.capacity() - set_aside_; }  ///< M
  std::size_t position_to_evict();

  Frames& frames_;
  RecencyStack<Frame> stack_;
  std::size_t set_aside_ = 0;
  std::size_t area_ = 0;                     ///< W
  std::size_t early_evictions_ = 0;          ///< N
  std::size_t inertia_ = 0;                  ///< faults since the area was last found large
  std::size_t tolerance_ = kLeastTolerance;  ///< T: how long to wait before evicting early; it grows with mistakes
};

}  // namespace pagelab::replacement
