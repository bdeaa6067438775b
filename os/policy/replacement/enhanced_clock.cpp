// Enhanced clock prefers a victim that need not be written. The hand makes one turn looking for R = 0 and M = 0, and
// changes nothing. Then it makes one looking for R = 0 and M = 1, and clears R as it goes. If that fails too, it does
// both again.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"
#include "os/policy/replacement/parts/clock_face.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class EnhancedClock final : public Policy, public ExposedState {
 public:
  explicit EnhancedClock(const PolicySetup& setup) : frames_(setup.frames), face_(setup.frames) {}

  Needs needs() const override { return {.marks = true}; }

  void on_load(Frame frame, PageId, Arrival) override {
    face_.add(frame);
    classify(frame);
  }

  void on_mark(Frame frame) override { classify(frame); }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (int round = 0; round < 2; ++round) {
      if (const auto victim = face_.turn(idle_and_clean_, [this](Frame at) { return frames_.evictable(at); }))
        return victim;
      if (const auto victim = face_.turn(face_.taken(), [this](Frame at) { return take_or_clear(at); })) return victim;
    }
    return std::nullopt;
  }

  void on_remove(Frame frame) override {
    idle_and_clean_.erase(face_.of(frame));
    face_.remove(frame);
  }

  std::string describe(Frame frame) const override { return rm_bits(frames_, frame) + hand_if(face_.points_at(frame)); }
  std::string legend() const override { return "R and M are the referenced and modified bits; < is the hand"; }

  bool has_hand() const override { return true; }

 private:
  void classify(Frame frame) {
    idle_and_clean_.assign(face_.of(frame), !frames_.referenced(frame) && !frames_.modified(frame));
  }

  /// The first turn found no clean page with R = 0, so any with R = 0 is modified.
  bool take_or_clear(Frame frame) {
    if (!frames_.evictable(frame)) return false;
    if (!frames_.referenced(frame)) return true;
    frames_.clear_referenced(frame);
    classify(frame);
    return false;
  }

  Frames& frames_;
  ClockFace face_;
  RankedSet idle_and_clean_;
};

}  // namespace

std::unique_ptr<Policy> make_enhanced_clock(const PolicySetup& setup) { return std::make_unique<EnhancedClock>(setup); }

}  // namespace pagelab::replacement
