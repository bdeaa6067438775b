// FIFO within NRU's classes: each tick clears every R, and the oldest page of the lowest class, 2R + M, leaves.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/heap.h"
#include "os/policy/replacement/parts/referenced_pages.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class FifoClasses final : public Policy {
 public:
  explicit FifoClasses(const PolicySetup& setup) : frames_(setup.frames), referenced_(setup.frames) {}

  Needs needs() const override { return {.ticks = true, .marks = true}; }

  void on_load(Frame frame, PageId, Arrival) override {
    referenced_.note(frame);
    order_.set(frame, {page_class(frames_, frame), loads_++});
  }

  void on_mark(Frame frame) override {
    referenced_.note(frame);
    classify(frame);
  }

  void on_tick() override {
    frames_.examine(order_.size());
    referenced_.clear([this](Frame frame) { classify(frame); });
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    frames_.examine(order_.size());
    return order_.least_evictable(frames_);
  }

  void on_remove(Frame frame) override {
    order_.erase(frame);
    referenced_.forget(frame);
  }

  std::string describe(Frame frame) const override { return rm_bits(frames_, frame); }
  std::string legend() const override { return "R and M are the referenced and modified bits"; }

 private:
  void classify(Frame frame) { order_.set(frame, {page_class(frames_, frame), order_.key(frame).serial}); }

  Frames& frames_;
  ReferencedPages referenced_;
  std::uint64_t loads_ = 0;
  FrameHeap<Score> order_;
};

}  // namespace

std::unique_ptr<Policy> make_fifo_classes(const PolicySetup& setup) { return std::make_unique<FifoClasses>(setup); }

}  // namespace pagelab::replacement
