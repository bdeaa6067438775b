// Second chance: FIFO, but an oldest page whose R is 1 has it cleared and goes to the back, as if just loaded.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"
#include "os/policy/replacement/parts/list.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class SecondChance final : public Policy, public ExposedState {
 public:
  explicit SecondChance(const PolicySetup& setup) : frames_(setup.frames) {}

  void on_load(Frame frame, PageId, Arrival) override { queue_.push_back(frame); }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (std::size_t steps = 2 * queue_.size(); steps > 0; --steps) {
      const Frame oldest = queue_.front();
      frames_.examine();
      if (frames_.evictable(oldest)) {
        if (!frames_.referenced(oldest)) return oldest;
        frames_.clear_referenced(oldest);
      }
      queue_.move_to_back(oldest);
    }
    return std::nullopt;
  }

  void on_remove(Frame frame) override { queue_.erase(frame); }

  std::string describe(Frame frame) const override {
    return r_bit(frames_, frame) + "#" + std::to_string(queue_.place_of(frame));
  }
  std::string legend() const override { return "R is the referenced bit; #n is the place in the queue"; }

  bool has_hand() const override { return true; }
  std::optional<std::size_t> place_in_queue(Frame frame) const override { return queue_.place_of(frame); }

 private:
  Frames& frames_;
  FrameList queue_;
};

}  // namespace

std::unique_ptr<Policy> make_second_chance(const PolicySetup& setup) { return std::make_unique<SecondChance>(setup); }

}  // namespace pagelab::replacement
