// Linux's multi-generational LRU. Pages belong to two to four generations. One that comes in by a fault, or is read
// ahead in one, joins the youngest; one that a call brings in joins an old one. Aging scans all pages, moves those
// with R = 1 to the youngest generation, and opens a new one. Eviction takes from the oldest generation, but never from
// the youngest two, and gives a page with R = 1 the same promotion. A generation has to drain between agings, so the
// scan costs little for each fault.
//
// The oldest generation's pages of files go before its anonymous ones, unless they refault more often, by the ratio
// 200 - `swappiness` to `swappiness`.
#include <array>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/ghosts.h"
#include "os/policy/replacement/parts/look_ahead.h"
#include "os/policy/replacement/parts/words.h"
#include "os/policy/replacement/scanning.h"

namespace pagelab::replacement {
namespace {

class Mglru final : public ScanningPolicy {
 public:
  explicit Mglru(const PolicySetup& setup)
      : frames_(setup.frames),
        facts_(PageFacts::of(setup.frames)),
        look_ahead_(setup.frames),
        swappiness_(setup.options.count("swappiness", 60, 0, 200)) {}

  void on_load(Frame frame, PageId page, Arrival) override {
    const bool is_file = facts_.is_file(frame);
    has_files_ = has_files_ || is_file;
    states_.grow(frame) = {.is_file = is_file};
    if (has_files_ && shadows_.take(page) == oldest_) ++records_[is_file ? 1 : 0].refaults;
    const bool is_cold = is_file && facts_.came_by_call(frame);
    join(frame, !is_cold ? youngest_ : generations() == kMostGenerations ? oldest_ + 1 : oldest_);
    ++pages_;
  }

  /// Pages come up in turn, and each is spared for its R at most once.
  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (std::size_t steps = 2 * pages_; steps > 0; --steps) {
      for (close_empty_generations(); needs_aging(); close_empty_generations()) age();
      const Frame frame = list_to_evict().front;
      look_ahead_.at(frame, links_);
      frames_.examine();
      if (frames_.evictable(frame) && !frames_.referenced(frame)) return frame;
      promote(frame);
    }
    return std::nullopt;
  }

  /// The first round never ages, so that reclaim which is easy stays cheap.
  bool scan(ReclaimPass& pass, PageOut& page_out) override {
    std::size_t& left = pass.to_scan[0];
    if (!pass.is_in_round) {
      pass.begin_round();
      left = pages_ >> pass.priority;
    }
    if (needs_aging() && pass.priority < ReclaimPass::kFirstPriority) age();
    close_empty_generations();
    if (left == 0 || generations() == kFewestGenerations) return pass.end_round();

    const bool swaps = &list_to_evict() == &oldest(false);
    left -= std::min(left, scan_chunk(list_to_evict(), page_out));
    close_empty_generations();
    const bool goes_on = left > 0 && generations() > kFewestGenerations && !(swaps && pass.freed >= pass.wanted);
    return goes_on || pass.end_round();
  }

  /// A page that was written to make room is the next to go, unless it has been wanted meanwhile.
  void on_written(Frame frame, bool /*is_early*/) override {
    if (!std::exchange(states_[frame].is_being_written, false) || facts_.is_mapped(frame)) return;
    links_.erase(list_of(frame), frame);
    states_[frame].slot = slot_of(oldest_);
    links_.insert(list_of(frame), list_of(frame).front, frame);
  }

  void on_call(Frame /*frame*/) override {}

  /// Refaults only weigh one kind of page against the other, so they are not followed until there are files.
  void on_evict(Frame frame) override {
    ++records_[states_[frame].is_file ? 1 : 0].evictions;
    if (has_files_) {
      shadows_.push_back(facts_.page_in(frame), oldest_);
      shadows_.trim(frames_.capacity());
    }
    on_remove(frame);
  }

  void on_remove(Frame frame) override {
    links_.erase(list_of(frame), frame);
    --pages_;
  }

  std::string describe(Frame frame) const override {
    return r_bit(frames_, frame) + "g" + std::to_string(generation_of(frame));
  }
  std::string legend() const override {
    return "R is the referenced bit; gn is the generation, and the lowest is oldest";
  }

 private:
  static constexpr std::uint64_t kFewestGenerations = 2;
  static constexpr std::uint64_t kMostGenerations = 4;
  static constexpr std::size_t kChunk = 64;         ///< pages taken from a list at a time, and looked at around one
  static constexpr std::size_t kEntriesInScan = 8;  ///< neighbouring entries that cost as much as one page from a list

  using Pages = Links<Frame>::Ends;

  struct State {
    std::uint8_t slot = 0;  ///< of its generation, in generations_
    bool is_file = false;
    bool is_being_written = false;
  };

  /// Of one kind of page. Both are halved as each generation closes.
  struct Record {
    std::uint64_t evictions = 0;
    std::uint64_t refaults = 0;  ///< before their generation closed
  };

  static std::uint8_t slot_of(std::uint64_t sequence) { return sequence % kMostGenerations; }
  std::uint64_t generation_of(Frame frame) const { return oldest_ + slot_of(states_[frame].slot - oldest_); }
  std::array<Pages, 2>& generation(std::uint64_t sequence) { return generations_[slot_of(sequence)]; }
  Pages& list_of(Frame frame) { return generations_[states_[frame].slot][states_[frame].is_file ? 1 : 0]; }
  Pages& oldest(bool of_files) { return generation(oldest_)[of_files ? 1 : 0]; }
  std::size_t size_of(std::uint64_t sequence) { return generation(sequence)[0].size + generation(sequence)[1].size; }
  std::uint64_t generations() const { return youngest_ - oldest_ + 1; }

  void join(Frame frame, std::uint64_t sequence) {
    states_[frame].slot = slot_of(sequence);
    links_.push_back(list_of(frame), frame);
  }

  void move(Frame frame, std::uint64_t sequence) {
    links_.erase(list_of(frame), frame);
    join(frame, sequence);
  }

  void promote(Frame frame) {
    if (frames_.referenced(frame)) frames_.clear_referenced(frame);
    move(frame, youngest_);
  }

  void promote_if_referenced(Frame frame) {
    if (!frames_.referenced(frame)) return;
    generation_of(frame) == youngest_ ? frames_.clear_referenced(frame) : promote(frame);
  }

  Pages& list_to_evict() {
    const auto& [anonymous, files] = records_;
    const bool spares_files =
        files.refaults >= kChunk && files.refaults * (anonymous.evictions + kChunk) * swappiness_ >
                                        (anonymous.refaults + 1) * files.evictions * (200 - swappiness_);
    const bool prefers_files = swappiness_ < 200 && !spares_files;
    return oldest(prefers_files).size > 0 ? oldest(prefers_files) : oldest(!prefers_files);
  }

  /// Returns how many pages it took from the list.
  std::size_t scan_chunk(const Pages& list, PageOut& page_out) {
    chunk_.clear();
    for (Frame frame = list.front; frame != FrameList::kEnd && chunk_.size() < kChunk; frame = links_.next(frame)) {
      chunk_.push_back(frame);
    }
    frames_.examine(chunk_.size());
    facts_.prefetch(chunk_);
    for (const Frame frame : chunk_) {
      if (generation_of(frame) != oldest_) continue;  // it was promoted with a neighbour
      if (!frames_.evictable(frame)) {
        move(frame, oldest_ + 1);
      } else if (frames_.referenced(frame)) {
        look_around(frame);
      } else if (frames_.modified(frame)) {
        states_[frame].is_being_written = true;
        move(frame, youngest_ - 1);
        page_out.write(frame);
      } else {
        page_out.drop(frame);
      }
    }
    return chunk_.size();
  }

  /// A page that was used probably has neighbours that were too, and their entries lie beside its own.
  void look_around(Frame frame) {
    promote(frame);
    neighbours_.clear();
    facts_.append_neighbours(frame, kChunk, neighbours_);
    frames_.examine(neighbours_.size() / kEntriesInScan);
    for (const Frame neighbour : neighbours_) promote_if_referenced(neighbour);
  }

  void close_empty_generations() {
    for (; generations() > kFewestGenerations && size_of(oldest_) == 0; ++oldest_) {
      for (Record& record : records_) record = {record.evictions / 2, record.refaults / 2};
    }
  }

  /// With three generations: if the youngest has over half of the pages, or the oldest under a quarter.
  bool needs_aging() {
    if (generations() != kFewestGenerations + 1) return generations() == kFewestGenerations;
    return 2 * size_of(youngest_) > pages_ || 4 * size_of(oldest_) < pages_;
  }

  /// Linux ages by a walk of the page tables, which costs much less for a page than taking it from a list.
  void age() {
    frames_.examine(pages_ / kEntriesInScan);
    chunk_.clear();
    for (std::uint64_t sequence = oldest_; sequence <= youngest_; ++sequence) {
      for (const Pages& list : generation(sequence)) {
        for (Frame frame = list.front; frame != FrameList::kEnd; frame = links_.next(frame)) {
          if (frames_.referenced(frame)) chunk_.push_back(frame);
        }
      }
    }
    for (std::size_t i = 0; i < chunk_.size(); ++i) {
      if (i % kChunk == 0) facts_.prefetch(std::span(chunk_).subspan(i, std::min(kChunk, chunk_.size() - i)));
      promote_if_referenced(chunk_[i]);
    }
    ++youngest_;
  }

  Frames& frames_;
  const PageFacts& facts_;
  LookAhead look_ahead_;
  std::uint64_t swappiness_;
  Links<Frame> links_;
  std::array<std::array<Pages, 2>, kMostGenerations>
      generations_;  ///< each has its anonymous pages, and those of files
  PerFrame<State> states_;
  std::uint64_t oldest_ = 0;
  std::uint64_t youngest_ = 1;
  std::size_t pages_ = 0;
  bool has_files_ = false;
  std::array<Record, 2> records_;
  GhostList<std::uint64_t> shadows_;  ///< the generation from which each was evicted
  std::vector<Frame> chunk_;
  std::vector<Frame> neighbours_;
};

}  // namespace

std::unique_ptr<Policy> make_mglru(const PolicySetup& setup) { return std::make_unique<Mglru>(setup); }

}  // namespace pagelab::replacement
