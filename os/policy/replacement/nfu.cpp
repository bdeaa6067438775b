// Not frequently used: each tick adds R to the page's counter and clears R. The lowest counter + R leaves. It never
// forgets, so pages that were busy long ago crowd out those that are busy now.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"
#include "os/policy/replacement/parts/heap.h"
#include "os/policy/replacement/parts/referenced_pages.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class Nfu final : public Policy, public ExposedState {
 public:
  explicit Nfu(const PolicySetup& setup) : frames_(setup.frames), referenced_(setup.frames) {}

  Needs needs() const override { return {.ticks = true, .marks = true}; }

  void on_load(Frame frame, PageId, Arrival) override {
    counters_.grow(frame) = {0, loads_++};
    order_.set(frame, score(frame));
    referenced_.note(frame);
  }

  void on_mark(Frame frame) override { referenced_.note(frame); }

  void on_tick() override {
    frames_.examine(order_.size());
    referenced_.clear([this](Frame frame) { ++counters_[frame].value; });
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    frames_.examine(order_.size());
    return order_.least_evictable(frames_, [this](Frame frame) { return score(frame); });
  }

  void on_remove(Frame frame) override {
    order_.erase(frame);
    referenced_.forget(frame);
  }

  std::string describe(Frame frame) const override {
    return r_bit(frames_, frame) + "+" + std::to_string(counters_[frame].value);
  }
  std::string legend() const override { return "R is the referenced bit; +n is the counter"; }

  bool has_counters() const override { return true; }
  void set_counter(Frame frame, std::uint64_t value) override {
    counters_[frame].value = value;
    order_.set(frame, score(frame));
  }

 private:
  Score score(Frame frame) const {
    return {counters_[frame].value + (frames_.referenced(frame) ? 1 : 0), counters_[frame].serial};
  }

  Frames& frames_;
  ReferencedPages referenced_;
  std::uint64_t loads_ = 0;
  PerFrame<Score> counters_;
  FrameHeap<Score> order_;
};

}  // namespace

std::unique_ptr<Policy> make_nfu(const PolicySetup& setup) { return std::make_unique<Nfu>(setup); }

}  // namespace pagelab::replacement
