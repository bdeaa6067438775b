// Least frequently used: the page with the fewest uses since its load leaves; of equals, the least recently used.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"
#include "os/policy/replacement/parts/heap.h"

namespace pagelab::replacement {
namespace {

class Lfu final : public Policy, public ExposedState {
 public:
  explicit Lfu(const PolicySetup& setup) : frames_(setup.frames) {}

  Needs needs() const override { return {.uses = true}; }

  void on_load(Frame frame, PageId, Arrival arrival) override {
    scores_.grow(frame) = {arrival == Arrival::demand ? 1U : 0U, ++uses_};
    order_.set(frame, scores_[frame]);
  }

  void on_use(Frame frame) override { scores_[frame] = {scores_[frame].value + 1, ++uses_}; }
  void on_uses(std::span<const Frame> batch) override {
    for (const Frame frame : batch) on_use(frame);
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    frames_.examine(order_.size());
    return order_.least_evictable(frames_, [this](Frame frame) { return scores_[frame]; });
  }

  void on_remove(Frame frame) override { order_.erase(frame); }

  std::string describe(Frame frame) const override { return "×" + std::to_string(scores_[frame].value); }
  std::string legend() const override { return "×n counts the uses since the load"; }

  bool has_counters() const override { return true; }
  void set_counter(Frame frame, std::uint64_t value) override {
    scores_[frame].value = value;
    order_.set(frame, scores_[frame]);
  }

 private:
  Frames& frames_;
  std::uint64_t uses_ = 0;
  PerFrame<Score> scores_;
  FrameHeap<Score> order_;
};

}  // namespace

std::unique_ptr<Policy> make_lfu(const PolicySetup& setup) { return std::make_unique<Lfu>(setup); }

}  // namespace pagelab::replacement
