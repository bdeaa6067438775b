// LRU by counter: each use copies a counter into the page's entry, and the page with the lowest stamp leaves. The
// counter here counts uses, which gives the order of the instruction counter and settles ties within an instruction.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/heap.h"

namespace pagelab::replacement {
namespace {

class LruCounter final : public Policy {
 public:
  explicit LruCounter(const PolicySetup& setup) : frames_(setup.frames) {}

  Needs needs() const override { return {.uses = true}; }

  void on_load(Frame frame, PageId, Arrival) override { order_.set(frame, stamps_.grow(frame) = ++counter_); }
  void on_use(Frame frame) override { stamps_[frame] = ++counter_; }
  void on_uses(std::span<const Frame> batch) override {
    for (const Frame frame : batch) on_use(frame);
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    frames_.examine(order_.size());
    return order_.least_evictable(frames_, [this](Frame frame) { return stamps_[frame]; });
  }

  void on_remove(Frame frame) override { order_.erase(frame); }

  std::string describe(Frame frame) const override { return "@" + std::to_string(stamps_[frame]); }
  std::string legend() const override { return "@t is the counter at the last use"; }

 private:
  Frames& frames_;
  std::uint64_t counter_ = 0;
  PerFrame<std::uint64_t> stamps_;
  FrameHeap<std::uint64_t> order_;
};

}  // namespace

std::unique_ptr<Policy> make_lru_counter(const PolicySetup& setup) { return std::make_unique<LruCounter>(setup); }

}  // namespace pagelab::replacement
