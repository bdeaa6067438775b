// CLOCK-Pro (Jiang, Chen and Zhang, 2005): LIRS as a clock, so a hit only marks its page. A new page is cold and starts
// a test period, which can outlast its stay in memory. If it is used again in that time it turns hot. There are three
// hands:
//   the cold hand evicts the first unmarked cold page;
//   the hot hand turns an unmarked hot page cold when there are too many, and ends the tests that it passes;
//   the test hand ends tests when more evicted pages are remembered than memory has frames.
// A test that is passed gives cold pages one more frame, and one that runs out gives them one fewer.
// As in the authors' program, an immediate repeat is no new use.
// Each hand has a list of just the pages that it stops at, with the hand at the front.
#include <algorithm>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/ghosts.h"
#include "os/policy/replacement/parts/hit_policy.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class ClockPro final : public HitPolicy<ClockPro, Repeats::are_ignored> {
 public:
  explicit ClockPro(const PolicySetup& setup) : frames_(setup.frames) { set_cold_target(0); }

  void admit(Frame frame, PageId page) {
    const auto [entry, remembered] = pages_.enter(page);
    entries_.grow(frame) = entry;
    marked_.grow(frame) = 0;
    pages_[entry] = {frame, true};
    if (remembered) {
      --evicted_in_test_;
      pass_test(entry);
    } else if (!has_evicted_ && hot_pages_ < hot_limit()) {
      make_hot(entry);
    } else {
      start_test(entry);
    }
    while (evicted_in_test_ > frames_.capacity()) end_test(tested_.front());
  }

  void on_hit(Frame frame) { marked_[frame] = 1; }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (std::size_t pinned = 0; pinned < cold_.size();) {
      const Frame frame = cold_.front();
      frames_.examine();
      if (std::exchange(marked_[frame], 0) != 0) {
        tested_.contains(entries_[frame]) ? pass_test(entries_[frame]) : start_test(entries_[frame]);
        pinned = 0;
      } else if (frames_.evictable(frame)) {
        return frame;
      } else {
        cold_.move_to_back(frame);
        ++pinned;
      }
    }
    return evictable_hot_page();
  }

  void on_evict(Frame frame) override {
    has_evicted_ = true;
    if (!tested_.contains(entries_[frame])) return on_remove(frame);
    cold_.erase(frame);
    pages_[entries_[frame]].resident = false;
    ++evicted_in_test_;
  }

  void on_remove(Frame frame) override {
    if (!cold_.erase(frame)) --hot_pages_;
    ring_.erase(entries_[frame]);
    tested_.erase(entries_[frame]);
    pages_.drop(entries_[frame]);
  }

  void on_resize() override {
    set_cold_target(cold_target_);
    run_hot_hand();
  }

  std::string describe(Frame frame) const override {
    const char* const status = !cold_.contains(frame) ? "hot" : tested_.contains(entries_[frame]) ? "test" : "cold";
    return status + mark_if(marked_[frame] != 0);
  }
  std::string legend() const override { return "a page is hot, cold, or cold and in its test period; * marks a hit"; }

 private:
  struct State {
    Frame frame{};
    bool resident = false;
  };

  std::size_t hot_limit() const { return frames_.capacity() - cold_target_; }

  /// Cold pages have from 1 % of memory to 99 %, and at least one frame.
  void set_cold_target(std::size_t target) {
    const std::size_t least = std::max<std::size_t>(frames_.capacity() / 100, 1);
    cold_target_ = std::max(std::min(target, frames_.capacity() - least), least);
  }

  void make_hot(Entry entry) {
    ring_.move_to_back(entry);
    ++hot_pages_;
  }

  void start_test(Entry entry) {
    ring_.push_back(entry);
    tested_.push_back(entry);
    cold_.move_to_back(pages_[entry].frame);
  }

  void pass_test(Entry entry) {
    tested_.erase(entry);
    cold_.erase(pages_[entry].frame);
    make_hot(entry);
    set_cold_target(cold_target_ + 1);
    run_hot_hand();
  }

  void end_test(Entry entry) {
    ring_.erase(entry);
    tested_.erase(entry);
    const State page = pages_[entry];
    if (!page.resident || marked_[page.frame] == 0) set_cold_target(cold_target_ - 1);
    if (page.resident) return;
    --evicted_in_test_;
    pages_.drop(entry);
  }

  /// Turns hot pages cold until they fit their share, and then goes on to the next hot page.
  void run_hot_hand() {
    if (hot_pages_ <= hot_limit()) return;
    while (hot_pages_ > hot_limit() || (hot_pages_ > 0 && tested_.contains(ring_.front()))) {
      const Entry entry = ring_.front();
      frames_.examine();
      if (tested_.contains(entry)) {
        end_test(entry);
      } else if (std::exchange(marked_[pages_[entry].frame], 0) != 0) {
        ring_.move_to_back(entry);
      } else {
        ring_.erase(entry);
        --hot_pages_;
        cold_.push_back(pages_[entry].frame);
      }
    }
  }

  std::optional<Frame> evictable_hot_page() {
    for (Entry entry = ring_.front(); entry != List<Entry>::kEnd; entry = ring_.next(entry)) {
      frames_.examine();
      if (pages_[entry].resident && frames_.evictable(pages_[entry].frame)) return pages_[entry].frame;
    }
    return std::nullopt;
  }

  Frames& frames_;
  Directory<State> pages_;
  PerFrame<Entry> entries_;
  PerFrame<std::uint8_t> marked_;
  List<Entry> ring_;    ///< for the hot hand: hot pages, and pages in test
  List<Entry> tested_;  ///< for the test hand
  FrameList cold_;      ///< for the cold hand: resident cold pages
  std::size_t hot_pages_ = 0;
  std::size_t evicted_in_test_ = 0;
  std::size_t cold_target_ = 1;
  bool has_evicted_ = false;  ///< until then, new pages fill the hot share
};

}  // namespace

std::unique_ptr<Policy> make_clock_pro(const PolicySetup& setup) { return std::make_unique<ClockPro>(setup); }

}  // namespace pagelab::replacement
