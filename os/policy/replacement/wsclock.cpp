// WSClock (Carr and Hennessy, 1981): the working-set test round a ring. At a page with R = 1 the hand clears R and
// notes the process's time. A page with R = 0 that is older than `window` leaves if it is clean; if it is dirty, its
// write is started and the hand goes on. After a full turn it waits for a write that it has started. If it started
// none, all pages are in the working set, and the oldest leaves.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"
#include "os/policy/replacement/parts/ages.h"
#include "os/policy/replacement/parts/clock_face.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class WsClock final : public Policy, public ExposedState {
 public:
  explicit WsClock(const PolicySetup& setup) : frames_(setup.frames), face_(setup.frames), ages_(setup) {}

  Needs needs() const override { return {.marks = true, .cpu_time = ages_.in_cpu_time()}; }

  void on_load(Frame frame, PageId page, Arrival) override {
    face_.add(frame);
    ages_.add(frame, page);
    on_mark(frame);
  }

  void on_mark(Frame frame) override {
    if (!frames_.referenced(frame)) return;
    ages_.unwatch(frame);
    stops_.insert(face_.of(frame));
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (const Frame frame : ages_.expire()) stops_.insert(face_.of(frame));
    started_write_ = false;
    if (const std::optional<Frame> victim = turn()) return victim;
    if (started_write_) return turn();  // it finds a page only where writes take no time
    const std::optional<Frame> oldest = ages_.oldest();
    if (oldest) face_.move_past(*oldest);
    return oldest;
  }

  void on_remove(Frame frame) override {
    ages_.unwatch(frame);
    stops_.erase(face_.of(frame));
    face_.remove(frame);
  }

  std::string describe(Frame frame) const override {
    const std::string last_use = frames_.referenced(frame) ? "" : "@" + std::to_string(ages_.last_use(frame));
    return rm_bits(frames_, frame) + last_use + hand_if(face_.points_at(frame));
  }
  std::string legend() const override {
    return "R and M are the referenced and modified bits; @t is the time of last use; < is the hand";
  }

  bool has_hand() const override { return true; }
  void set_last_use(Frame frame, std::uint64_t time) override { ages_.backdate(frame, time); }

 private:
  std::optional<Frame> turn() {
    const std::optional<Frame> victim = face_.turn(stops_, [this](Frame frame) { return takes(frame); });
    ages_.stamp(cleared_);
    return victim;
  }

  bool takes(Frame frame) {
    if (frames_.referenced(frame)) {
      frames_.clear_referenced(frame);
      cleared_.push_back(frame);
      stops_.erase(face_.of(frame));
      return false;
    }
    if (!frames_.evictable(frame)) return false;
    if (!frames_.modified(frame)) return true;
    frames_.start_write(frame);
    started_write_ = true;
    return false;
  }

  Frames& frames_;
  ClockFace face_;
  Ages ages_;
  RankedSet stops_;  ///< the pages with R = 1, and the old ones: the hand does nothing at any other
  std::vector<Frame> cleared_;
  bool started_write_ = false;
};

}  // namespace

std::unique_ptr<Policy> make_wsclock(const PolicySetup& setup) { return std::make_unique<WsClock>(setup); }

}  // namespace pagelab::replacement
