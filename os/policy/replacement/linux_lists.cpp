// Linux's active and inactive lists: one pair for anonymous pages, and one for pages of files.
//
// New pages are inactive. At the front of that list a page with R = 0 leaves; one found with R = 1 goes round again,
// and is activated if it is found so twice. Code is activated the first time. So is a page at its second call.
// The active list's front is deactivated whenever the inactive list is too short.
//
// An evicted page leaves a shadow with the count of evictions and activations so far. When it faults again, the growth
// of that count, its refault distance, is how much longer its inactive list would have had to be to keep it. If the
// other lists could have spared that much, the page is activated at once.
//
// While inactive pages of files are plentiful and none refaults, only they are taken. Otherwise both kinds are scanned,
// in the ratio `swappiness` to 200 - `swappiness`, and less of the kind that has lately cost more I/O.
#include <cmath>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/ghosts.h"
#include "os/policy/replacement/parts/look_ahead.h"
#include "os/policy/replacement/parts/words.h"
#include "os/policy/replacement/scanning.h"

namespace pagelab::replacement {
namespace {

class LinuxLists final : public ScanningPolicy {
 public:
  explicit LinuxLists(const PolicySetup& setup)
      : frames_(setup.frames),
        facts_(PageFacts::of(setup.frames)),
        ahead_in_inactive_(setup.frames),
        ahead_in_active_(setup.frames),
        swappiness_(static_cast<double>(setup.options.count("swappiness", 60, 0, 200))) {
    on_resize();
  }

  void on_load(Frame frame, PageId page, Arrival) override {
    pages_.grow(frame) = {.page = page, .is_file = facts_.is_file(frame)};
    Lists& lists = lists_of(frame);
    const std::optional<Shadow> shadow = shadows_.take(page);
    if (shadow && departures_ - shadow->departures <= anonymous_.size() + files_.size() - lists.inactive.size()) {
      activate(frame);
      lists.has_refaults = true;
      pages_[frame].was_active = shadow->was_active;
      if (shadow->was_active) note_cost(lists);
    } else {
      lists.inactive.push_back(frame);
    }
    shadows_.trim(frames_.capacity());  // an older shadow is farther away than the other lists can be long
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    const bool takes_file = next_victim_is_file();
    const std::optional<Frame> victim = pick_from(takes_file ? files_ : anonymous_);
    return victim ? victim : pick_from(takes_file ? anonymous_ : files_);
  }

  bool scan(ReclaimPass& pass, PageOut& page_out) override {
    if (!pass.is_in_round) plan_round(pass);
    auto& [anonymous, active_anonymous, files, active_files] = pass.to_scan;
    if (anonymous + files + active_files > 0) {
      scan_inactive(anonymous_, take_chunk(anonymous), page_out);
      deactivate(anonymous_, take_chunk(active_anonymous));
      scan_inactive(files_, take_chunk(files), page_out);
      deactivate(files_, take_chunk(active_files));
    }
    if (anonymous + files + active_files > 0 && pass.freed - pass.freed_before_round < pass.wanted) return true;
    if (is_short(anonymous_)) deactivate(anonymous_, kChunk);
    if (pass.end_round()) return true;
    anonymous_.has_refaults = files_.has_refaults = false;
    return false;
  }

  /// A page that was written to make room is the next to go, unless it has been wanted meanwhile. But Linux cannot move
  /// a page that reclaim still has in hand. That one goes round the list again, clean and unmapped, and is often
  /// wanted.
  void on_written(Frame frame, bool is_early) override {
    if (!std::exchange(pages_[frame].is_being_written, false) || is_early || facts_.is_mapped(frame)) return;
    on_remove(frame);
    FrameList& inactive = lists_of(frame).inactive;
    inactive.insert(inactive.front(), frame);
  }

  void on_call(Frame frame) override {
    if (!std::exchange(pages_[frame].seen, true) || !lists_of(frame).inactive.erase(frame)) return;
    pages_[frame].seen = false;
    activate(frame);
  }

  void on_evict(Frame frame) override {
    shadows_.push_back(pages_[frame].page, {++departures_, pages_[frame].was_active});
    on_remove(frame);
  }

  void on_remove(Frame frame) override {
    if (!lists_of(frame).inactive.erase(frame)) lists_of(frame).active.erase(frame);
  }

  /// An active list may be as long as its inactive one below 1 GiB of 4 KiB pages, and √(10 × GiB) times it above.
  void on_resize() override {
    const auto gibibytes = static_cast<double>(frames_.capacity() >> 18);
    inactive_ratio_ = gibibytes < 1 ? 1 : static_cast<std::size_t>(std::sqrt(10 * gibibytes));
  }

  std::string describe(Frame frame) const override {
    const bool is_active = anonymous_.active.contains(frame) || files_.active.contains(frame);
    return r_bit(frames_, frame) + (is_active ? "a" : "i") + mark_if(pages_[frame].seen);
  }
  std::string legend() const override {
    return "R is the referenced bit; a is active and i inactive; * was found with R = 1 before";
  }

 private:
  static constexpr std::size_t kChunk = 32;  ///< pages taken from a list at a time

  struct State {
    PageId page;
    bool is_file = false;
    bool seen = false;  ///< the kernel's PG_referenced
    bool was_active = false;
    bool is_being_written = false;
  };

  struct Shadow {
    std::uint64_t departures = 0;
    bool was_active = false;
  };

  struct Lists {
    FrameList active;
    FrameList inactive;
    std::size_t cost = 0;       ///< recent writes, and refaults of pages that had been active
    bool has_refaults = false;  ///< one was activated since the last pass

    std::size_t size() const { return active.size() + inactive.size(); }
  };

  static std::size_t take_chunk(std::size_t& left) {
    const std::size_t chunk = std::min(left, kChunk);
    left -= chunk;
    return chunk;
  }

  Lists& lists_of(Frame frame) { return pages_[frame].is_file ? files_ : anonymous_; }
  bool is_short(const Lists& lists) const { return lists.inactive.size() * inactive_ratio_ < lists.active.size(); }
  bool may_deactivate(const Lists& lists) const { return lists.has_refaults || is_short(lists); }

  void note_cost(Lists& lists) {
    ++lists.cost;
    if (4 * (anonymous_.cost + files_.cost) <= anonymous_.size() + files_.size()) return;
    anonymous_.cost /= 2;
    files_.cost /= 2;
  }

  /// How hard to scan the anonymous lists, from 0 to 1. The lists of files get the rest.
  double anonymous_share(unsigned priority) const {
    if (files_.inactive.size() >> priority > 0 && !may_deactivate(files_)) return 0;
    const auto weighed = [&](const Lists& lists) {
      return static_cast<double>(anonymous_.cost + files_.cost + lists.cost + 1);
    };
    const double anonymous = swappiness_ / weighed(anonymous_);
    return anonymous / (anonymous + (200 - swappiness_) / weighed(files_));
  }

  /// The last round looks at every page.
  void plan_round(ReclaimPass& pass) const {
    pass.begin_round();
    const double share = anonymous_share(pass.priority);
    const bool takes_all = pass.priority == 0 && swappiness_ > 0;
    const auto part = [&](const FrameList& list, double of_it) {
      return static_cast<std::size_t>(static_cast<double>(list.size() >> pass.priority) * (takes_all ? 1 : of_it));
    };
    pass.to_scan = {part(anonymous_.inactive, share), may_deactivate(anonymous_) ? part(anonymous_.active, share) : 0,
                    part(files_.inactive, 1 - share), may_deactivate(files_) ? part(files_.active, 1 - share) : 0};
  }

  void scan_inactive(Lists& lists, std::size_t count, PageOut& page_out) {
    for (count = std::min(count, lists.inactive.size()); count > 0; --count) {
      const Frame frame = lists.inactive.front();
      ahead_in_inactive_.at(frame, lists.inactive);
      frames_.examine();
      if (pages_[frame].is_being_written) {
        activate(lists.inactive.pop_front());  // out of the way, until on_written()
      } else if (!frames_.evictable(frame)) {
        lists.inactive.move_to_back(frame);
      } else if (frames_.referenced(frame)) {
        spare(frame);
      } else if (frames_.modified(frame)) {
        pages_[frame].seen = false;
        pages_[frame].is_being_written = true;
        lists.inactive.move_to_back(frame);
        note_cost(lists);
        page_out.write(frame);
      } else {
        page_out.drop(frame);
      }
    }
  }

  /// One victim at a time, the two kinds take turns in the ratio in which a pass would scan them.
  bool next_victim_is_file() {
    if (files_.size() == 0 || anonymous_.size() == 0) return files_.size() > 0;
    const double share = anonymous_share(0);
    const double anonymous = share * static_cast<double>(anonymous_.size());
    anonymous_turns_ += anonymous / (anonymous + (1 - share) * static_cast<double>(files_.size()));
    if (++picks_ % kChunk == 0) files_.has_refaults = false;
    if (anonymous_turns_ < 1) return true;
    anonymous_turns_ -= 1;
    return false;
  }

  std::optional<Frame> pick_from(Lists& lists) {
    for (std::size_t pinned = 0;;) {
      while (is_short(lists)) deactivate(lists, 1);
      if (pinned >= lists.inactive.size()) return first_evictable(lists.active, frames_);
      const Frame frame = lists.inactive.front();
      frames_.examine();
      if (!frames_.evictable(frame)) {
        lists.inactive.move_to_back(frame);
        ++pinned;
      } else if (frames_.referenced(frame)) {
        spare(frame);
        pinned = 0;
      } else {
        if (frames_.modified(frame)) note_cost(lists);
        return frame;
      }
    }
  }

  void spare(Frame frame) {
    frames_.clear_referenced(frame);
    FrameList& inactive = lists_of(frame).inactive;
    inactive.erase(frame);
    if (std::exchange(pages_[frame].seen, true) || is_code(frame)) {
      activate(frame);
    } else {
      inactive.push_back(frame);
    }
  }

  bool is_code(Frame frame) const { return pages_[frame].is_file && facts_.is_code(frame); }

  void activate(Frame frame) {
    lists_of(frame).active.push_back(frame);
    ++departures_;
  }

  /// R does not keep a page active, unless it is code.
  void deactivate(Lists& lists, std::size_t count) {
    for (count = std::min(count, lists.active.size()); count > 0; --count) {
      ahead_in_active_.at(lists.active.front(), lists.active);
      const Frame frame = lists.active.pop_front();
      frames_.examine();
      const bool was_used = frames_.referenced(frame);
      if (was_used) frames_.clear_referenced(frame);
      if (was_used && is_code(frame)) {
        activate(frame);
      } else {
        pages_[frame].was_active = true;
        lists.inactive.push_back(frame);
      }
    }
  }

  Frames& frames_;
  const PageFacts& facts_;
  LookAhead ahead_in_inactive_;
  LookAhead ahead_in_active_;
  double swappiness_;
  PerFrame<State> pages_;
  Lists anonymous_;
  Lists files_;
  GhostList<Shadow> shadows_;
  std::uint64_t departures_ = 0;  ///< from the inactive lists, by eviction or activation
  std::size_t inactive_ratio_ = 1;
  double anonymous_turns_ = 0;
  std::uint64_t picks_ = 0;
};

}  // namespace

std::unique_ptr<Policy> make_linux_lists(const PolicySetup& setup) { return std::make_unique<LinuxLists>(setup); }

}  // namespace pagelab::replacement
