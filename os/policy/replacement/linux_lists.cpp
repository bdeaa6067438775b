// Linux's active and inactive lists, as they treat mapped file pages. New pages are inactive. At the front of that
// list a page with R = 0 leaves; one found with R = 1 goes round again, and is activated if it is found so twice. The
// active list's front is deactivated whenever the inactive list is too short.
//
// An evicted page leaves a shadow with the count of evictions and activations so far. When it faults again, the growth
// of that count, its refault distance, is how much longer the inactive list would have had to be to keep it. If the
// active list could have spared that much, the page is activated at once.
#include <cmath>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/ghosts.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class LinuxLists final : public Policy {
 public:
  explicit LinuxLists(const PolicySetup& setup) : frames_(setup.frames) { on_resize(); }

  void on_load(Frame frame, PageId page, Arrival) override {
    pages_.grow(frame) = {page, false};
    const std::optional<std::uint64_t> evicted_at = shadows_.take(page);
    if (evicted_at && departures_ - *evicted_at <= active_.size()) {
      activate(frame);
    } else {
      inactive_.push_back(frame);
    }
    shadows_.trim(frames_.capacity());  // an older shadow is farther away than the active list can be long
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (std::size_t pinned = 0;;) {
      while (inactive_.size() * inactive_ratio_ < active_.size()) deactivate();
      if (pinned >= inactive_.size()) return first_evictable(active_, frames_);
      const Frame frame = inactive_.front();
      frames_.examine();
      if (!frames_.evictable(frame)) {
        inactive_.move_to_back(frame);
        ++pinned;
      } else if (frames_.referenced(frame)) {
        spare(frame);
        pinned = 0;
      } else {
        return frame;
      }
    }
  }

  void on_evict(Frame frame) override {
    shadows_.push_back(pages_[frame].page, ++departures_);
    on_remove(frame);
  }

  void on_remove(Frame frame) override {
    if (!inactive_.erase(frame)) active_.erase(frame);
  }

  /// The active list may be as long as the inactive one below 1 GiB of 4 KiB pages, and √(10 × GiB) times it above.
  void on_resize() override {
    const auto gibibytes = static_cast<double>(frames_.capacity() >> 18);
    inactive_ratio_ = gibibytes < 1 ? 1 : static_cast<std::size_t>(std::sqrt(10 * gibibytes));
  }

  std::string describe(Frame frame) const override {
    return r_bit(frames_, frame) + (active_.contains(frame) ? "a" : "i") + mark_if(pages_[frame].seen);
  }
  std::string legend() const override {
    return "R is the referenced bit; a is active and i inactive; * was found with R = 1 before";
  }

 private:
  struct State {
    PageId page;
    bool seen = false;  ///< the kernel's PG_referenced
  };

  void spare(Frame frame) {
    frames_.clear_referenced(frame);
    inactive_.erase(frame);
    if (std::exchange(pages_[frame].seen, true)) {
      activate(frame);
    } else {
      inactive_.push_back(frame);
    }
  }

  void activate(Frame frame) {
    active_.push_back(frame);
    ++departures_;
  }

  void deactivate() {
    const Frame frame = active_.pop_front();
    frames_.examine();
    if (frames_.referenced(frame)) frames_.clear_referenced(frame);
    inactive_.push_back(frame);
  }

  Frames& frames_;
  PerFrame<State> pages_;
  FrameList active_, inactive_;
  GhostList<std::uint64_t> shadows_;
  std::uint64_t departures_ = 0;  ///< from the inactive list, by eviction or activation
  std::size_t inactive_ratio_ = 1;
};

}  // namespace

std::unique_ptr<Policy> make_linux_lists(const PolicySetup& setup) { return std::make_unique<LinuxLists>(setup); }

}  // namespace pagelab::replacement
