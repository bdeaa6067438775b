// Aging: each tick shifts the page's counter right, puts R on top and clears R, so the counter is the history of the
// last `bits` ticks. The lowest (R, counter) leaves: R comes first, or a page just loaded would be the first to go.
#include <fmt/format.h>
#include <pagelab/error.h>

#include <bit>
#include <utility>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"
#include "os/policy/replacement/parts/heap.h"
#include "os/policy/replacement/parts/list.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class Aging final : public Policy, public ExposedState {
 public:
  explicit Aging(const PolicySetup& setup)
      : frames_(setup.frames), bits_(static_cast<unsigned>(setup.options.count("bits", 8, 1, 64))) {}

  Needs needs() const override { return {.ticks = true, .marks = true}; }

  void on_load(Frame frame, PageId, Arrival) override {
    pages_.grow(frame) = {0, loads_++};
    order_.set(frame, standing(frame));
    on_mark(frame);
  }

  void on_mark(Frame frame) override {
    if (frames_.referenced(frame) && !warm_.contains(frame)) warm_.push_back(frame);
  }

  void on_tick() override {
    frames_.examine(order_.size());
    for (Frame next = warm_.front(); next != FrameList::kEnd;) {
      const Frame frame = next;
      next = warm_.next(frame);
      shift(frame);
    }
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    frames_.examine(order_.size());
    return order_.least_evictable(frames_, [this](Frame frame) { return standing(frame); });
  }

  void on_remove(Frame frame) override {
    order_.erase(frame);
    warm_.erase(frame);
  }

  std::string describe(Frame frame) const override {
    return fmt::format("{} {:0{}b}", r_bit(frames_, frame), pages_[frame].value, bits_);
  }
  std::string legend() const override { return "R is the referenced bit; the counter has the last tick on the left"; }

  bool has_counters() const override { return true; }
  void set_counter(Frame frame, std::uint64_t value) override {
    if (std::cmp_greater(std::bit_width(value), bits_)) {
      throw InputError(fmt::format(
          "the counter {} does not fit in the {} bits of aging; give aging:bits=N, or write binary as in 0b101", value,
          bits_));
    }
    pages_[frame].value = value;
    order_.set(frame, standing(frame));
    if (!warm_.contains(frame)) warm_.push_back(frame);
  }

 private:
  /// R, then the counter, then the order of loading, as one number of 128 bits.
  Score standing(Frame frame) const {
    const auto [counter, serial] = pages_[frame];
    return {std::uint64_t{frames_.referenced(frame)} << 63 | counter >> 1, counter << 63 | serial};
  }

  /// The heap may lag behind a page that rises, but not behind one that falls.
  void shift(Frame frame) {
    std::uint64_t& counter = pages_[frame].value;
    counter >>= 1;
    if (frames_.referenced(frame)) {
      counter |= std::uint64_t{1} << (bits_ - 1);
      frames_.clear_referenced(frame);
    }
    if (standing(frame) < order_.key(frame)) order_.set(frame, standing(frame));
    if (counter == 0) warm_.erase(frame);
  }

  Frames& frames_;
  unsigned bits_;
  std::uint64_t loads_ = 0;
  PerFrame<Score> pages_;  ///< the counter, and the order of loading
  FrameList warm_;         ///< the pages with R or a counter above 0: a tick changes no other
  FrameHeap<Score> order_;
};

}  // namespace

std::unique_ptr<Policy> make_aging(const PolicySetup& setup) { return std::make_unique<Aging>(setup); }

}  // namespace pagelab::replacement
