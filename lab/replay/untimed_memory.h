#pragma once

#include <pagelab/policy.h>

#include "lab/replay/replay.h"
#include "lab/replay/survey.h"
#include "os/policy/prefetch/prefetcher.h"
#include "os/policy/replacement/exposed_state.h"

namespace pagelab {

/// The host of one policy in a replay. Loads and writes take no time.
class UntimedMemory final : public Frames {
 public:
  UntimedMemory(const ReplayPoint& checked_point, const ReplaySettings& settings, Survey& survey);

  /// Shows the prefetchers a block of the stream, ahead of the replay.
  void study(std::span<const Reference> block);

  /// Replays the next block. `keys` are its pages in the survey's index.
  void replay(std::span<const Reference> block, std::span<const PageKey> keys);

  ReplayResult finish();

  void clear_referenced(Frame frame) override { bits_[number(frame)] &= ~kReferenced; }
  void start_write(Frame frame) override;
  ProcessTime owner_time(Frame frame) const override {
    return {times_[times_.size() == 1 ? 0 : number(page_in(frame).space)], {}};
  }
  std::optional<std::uint64_t> next_use(Frame frame) override;
  std::uint64_t rank(PageId page) override { return survey_.profile.rank(page); }

 private:
  static constexpr Frame kAbsent{0xffffffff};
  static constexpr std::uint8_t kUnused = 8;  ///< prefetched, and not yet referenced

  PageId page_in(Frame frame) const { return pages_[number(frame)]; }

  /// An eviction does not clear its page's entry in frames_, since that would cost the host a cache miss. So an entry
  /// counts only if its frame still holds the page.
  bool is_resident(PageKey key) const {
    const Frame frame = frames_[number(key)];
    return number(frame) < keys_.size() && keys_[number(frame)] == key;
  }

  void begin_from(const StartState& start);
  void record_frames(ReplayStep& step) const;
  std::uint64_t references_until_tick() const;
  void tick_if_due();
  void advance(std::span<const Reference> block, std::span<const PageKey> keys);
  void reference_all(std::span<const Reference> block, std::span<const PageKey> keys);
  void mark(Frame frame, Space user, std::uint8_t bits);
  void report_hits();
  void fault(const Reference& reference, PageKey key);
  void prefetch(const Reference& missing);
  Frame take_frame(PageId incoming);  ///< kAbsent if there is none to be had
  void evict(Frame frame);
  void load(Frame frame, PageId page, PageKey key, std::uint8_t bits, Arrival arrival);
  void show_prefetchers(std::span<const Reference> references, void (Prefetcher::*show)(std::span<const Reference>));
  Prefetcher& prefetcher_of(Space space);

  ReplaySettings settings_;
  Survey& survey_;
  std::unique_ptr<Policy> policy_;
  ExposedState* exposed_ = nullptr;  ///< the same policy, if it is of that kind
  Needs needs_;
  std::string prefetch_;                                  ///< empty for none
  std::vector<std::unique_ptr<Prefetcher>> prefetchers_;  ///< by space
  LargeVector<Frame> frames_;                             ///< by key
  LargeVector<std::uint32_t> next_uses_;                  ///< by key
  LargeVector<PageKey> keys_;                             ///< by frame
  std::vector<PageId> pages_;                             ///< by frame; kept up only for steps and for several spaces
  std::vector<std::uint64_t> times_;                      ///< by space: its completed references
  std::vector<Frame> hits_;                               ///< not yet reported
  std::vector<std::uint64_t> guessed_at_;  ///< by frame, for a prefetched page: its process's time at the fault
  std::vector<Page> guesses_;
  std::vector<Frame> arriving_;
  std::uint64_t position_ = 0;
  std::size_t marks_passed_ = 0;
  ReplayResult result_;
};

}  // namespace pagelab
