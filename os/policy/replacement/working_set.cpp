// Working set (Denning, 1968), as a kernel can afford it. A page with R = 1 takes its process's present time as its
// last use, and each tick clears R. A page with R = 0 that is older than `window` has left the working set, and the
// first such page in the order of loading is the victim. Failing that, it is the oldest with R = 0. Failing that, all
// pages are equally young, and it is the one loaded first.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"
#include "os/policy/replacement/parts/ages.h"
#include "os/policy/replacement/parts/heap.h"
#include "os/policy/replacement/parts/referenced_pages.h"

namespace pagelab::replacement {
namespace {

class WorkingSet final : public Policy, public ExposedState {
 public:
  explicit WorkingSet(const PolicySetup& setup) : frames_(setup.frames), referenced_(setup.frames), ages_(setup) {}

  Needs needs() const override { return {.ticks = true, .marks = true, .cpu_time = ages_.in_cpu_time()}; }

  void on_load(Frame frame, PageId page, Arrival) override {
    loaded_.push_back(frame);
    ages_.add(frame, page);
    referenced_.note(frame);
  }

  void on_mark(Frame frame) override {
    if (!frames_.referenced(frame)) return;
    referenced_.note(frame);
    ages_.unwatch(frame);
    outside_.erase(frame);
  }

  void on_tick() override {
    frames_.examine(loaded_.size());
    referenced_.clear([this](Frame frame) { cleared_.push_back(frame); });
    ages_.stamp(cleared_);
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    frames_.examine(loaded_.size());
    for (const Frame frame : ages_.expire()) outside_.set(frame, ages_.load_order(frame));
    if (const std::optional<Frame> victim = outside_.least_evictable(frames_)) return victim;
    if (const std::optional<Frame> victim = ages_.oldest()) return victim;
    return first_evictable(loaded_, frames_);
  }

  void on_remove(Frame frame) override {
    loaded_.erase(frame);
    referenced_.forget(frame);
    ages_.unwatch(frame);
    outside_.erase(frame);
  }

  std::string describe(Frame frame) const override {
    return frames_.referenced(frame) ? "R" : "@" + std::to_string(ages_.last_use(frame));
  }
  std::string legend() const override { return "R is the referenced bit; where it is 0, @t is the time of last use"; }

  void set_last_use(Frame frame, std::uint64_t time) override { ages_.backdate(frame, time); }

 private:
  Frames& frames_;
  ReferencedPages referenced_;
  Ages ages_;
  FrameList loaded_;
  FrameHeap<std::uint64_t> outside_;  ///< the pages outside the working set, in the order of loading
  std::vector<Frame> cleared_;
};

}  // namespace

std::unique_ptr<Policy> make_working_set(const PolicySetup& setup) { return std::make_unique<WorkingSet>(setup); }

}  // namespace pagelab::replacement
