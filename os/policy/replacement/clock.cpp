// Clock: the pages stand in a ring, and a hand points at the oldest. If its R bit is 0 it leaves. If R is 1, the hand
// clears it and moves on, so a page stays for as long as it is used at least once in each turn.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"
#include "os/policy/replacement/parts/look_ahead.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class Clock final : public Policy, public ExposedState {
 public:
  explicit Clock(const PolicySetup& setup) : frames_(setup.frames), look_ahead_(setup.frames) {}

  /// The new page goes just behind the hand, which is where the last victim stood.
  void on_load(Frame frame, PageId, Arrival) override {
    ring_.insert(hand_, frame);
    if (ring_.size() == 1) hand_ = frame;
  }

  /// One turn clears every R, so a second finds a victim unless all pages are pinned.
  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (std::size_t steps = 2 * ring_.size(); steps > 0; --steps, hand_ = ring_.next_round(hand_)) {
      look_ahead_.at(hand_, ring_);
      frames_.examine();
      if (!frames_.evictable(hand_)) continue;
      if (!frames_.referenced(hand_)) return hand_;
      frames_.clear_referenced(hand_);
    }
    return std::nullopt;
  }

  void on_remove(Frame frame) override {
    if (hand_ == frame) hand_ = ring_.size() == 1 ? FrameList::kEnd : ring_.next_round(frame);
    ring_.erase(frame);
  }

  std::string describe(Frame frame) const override { return r_bit(frames_, frame) + hand_if(frame == hand_); }
  std::string legend() const override { return "R is the referenced bit; < is the hand"; }

  bool has_hand() const override { return true; }

 private:
  Frames& frames_;
  LookAhead look_ahead_;
  FrameList ring_;
  Frame hand_ = FrameList::kEnd;
};

}  // namespace

std::unique_ptr<Policy> make_clock(const PolicySetup& setup) { return std::make_unique<Clock>(setup); }

}  // namespace pagelab::replacement
