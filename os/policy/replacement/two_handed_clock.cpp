// Two-handed clock: a front hand goes `spread` frames ahead of clock's hand and starts to write dirty pages back, so
// that they are clean when the back hand comes for them. With `clear=true` the front hand clears R and the back hand
// does not, as in BSD: a page then has only the time between the hands to show that it is in use.
#include <algorithm>

#include "base/limits.h"
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"
#include "os/policy/replacement/parts/list.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class TwoHandedClock final : public Policy, public ExposedState {
 public:
  explicit TwoHandedClock(const PolicySetup& setup)
      : frames_(setup.frames),
        spread_(setup.options.count("spread", 0, 1, limits::kFrames)),
        front_clears_(setup.options.flag("clear", false)) {}

  void on_load(Frame frame, PageId, Arrival) override { ahead_.push_back(frame); }

  /// Within two turns and a spread, the back hand has met every page after its R was cleared.
  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    if (size() == 0) return std::nullopt;
    set_hands_apart();
    for (std::size_t steps = 2 * size() + spread(); steps > 0; --steps) {
      frames_.examine(2);
      move_front_hand();
      const Frame frame = between_.pop_front();
      ahead_.push_back(frame);
      if (!frames_.evictable(frame)) continue;
      if (!frames_.referenced(frame)) return frame;
      if (!front_clears_) frames_.clear_referenced(frame);
    }
    return std::nullopt;
  }

  void on_remove(Frame frame) override {
    if (!between_.erase(frame)) ahead_.erase(frame);
  }

  std::string describe(Frame frame) const override {
    const std::size_t place =
        between_.contains(frame) ? between_.place_of(frame) : between_.size() + ahead_.place_of(frame);
    return rm_bits(frames_, frame) + hand_if(place == 1) + (place == spread() + 1 ? "«" : "");
  }
  std::string legend() const override {
    return "R and M are the referenced and modified bits; < is the back hand and « the front one";
  }

  bool has_hand() const override { return true; }

 private:
  std::size_t size() const { return between_.size() + ahead_.size(); }

  /// A quarter of memory unless told, and less than a turn.
  std::size_t spread() const {
    return std::min(spread_ != 0 ? spread_ : std::max<std::size_t>(frames_.capacity() / 4, 1), size() - 1);
  }

  /// Pages come and go, and memory changes size.
  void set_hands_apart() {
    while (between_.size() < spread()) between_.push_back(ahead_.pop_front());
    while (between_.size() > spread()) {
      const Frame frame = between_.back();
      between_.erase(frame);
      ahead_.insert(ahead_.front(), frame);
    }
  }

  void move_front_hand() {
    const Frame frame = ahead_.pop_front();
    between_.push_back(frame);
    if (!frames_.evictable(frame)) return;
    if (front_clears_ && frames_.referenced(frame)) frames_.clear_referenced(frame);
    if (frames_.modified(frame)) frames_.start_write(frame);
  }

  Frames& frames_;
  std::size_t spread_;
  bool front_clears_;
  FrameList between_;  ///< the ring from the back hand up to the front hand
  FrameList ahead_;    ///< the rest of it, from the front hand on
};

}  // namespace

std::unique_ptr<Policy> make_two_handed_clock(const PolicySetup& setup) {
  return std::make_unique<TwoHandedClock>(setup);
}

}  // namespace pagelab::replacement
