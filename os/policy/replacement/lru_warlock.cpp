// LRU-WARlock, after Piantola and Midorikawa (2008). A reconstruction from memory, not from the paper.
//
// A `share` of memory is reserved for the pages that a profile of the whole workload finds most used. Once loaded they
// stay, and LRU-WAR manages the other pages without seeing their references.
#include <algorithm>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/lru_war.h"
#include "os/policy/replacement/parts/heap.h"
#include "os/policy/replacement/parts/share.h"

namespace pagelab::replacement {
namespace {

class LruWarlock final : public Policy {
 public:
  explicit LruWarlock(const PolicySetup& setup)
      : frames_(setup.frames), share_(setup.options.real("share", 0.25, 0, 1)), war_(setup) {
    on_resize();
  }

  Needs needs() const override { return {.uses = true, .profile = true}; }

  void on_load(Frame frame, PageId page, Arrival) override { place(frame, frames_.rank(page)); }

  void on_use(Frame frame) override {
    if (!locked_.contains(frame)) war_.on_use(frame);
  }

  /// A locked page leaves only if no other can.
  std::optional<Frame> pick_victim(std::optional<PageId> incoming) override {
    const std::optional<Frame> victim = war_.pick_victim(incoming);
    return victim ? victim : locked_.least_evictable(frames_);
  }

  void on_remove(Frame frame) override {
    if (locked_.erase(frame)) return;
    unlocked_.erase(frame);
    war_.on_remove(frame);
  }

  void on_resize() override {
    reserved_ = std::min(share_of(frames_, share_), frames_.capacity() - 1);
    war_.set_aside(reserved_);
    while (!locked_.empty() && rank_of(locked_.least()) >= reserved_) place_again(locked_.least());
    while (!unlocked_.empty() && rank_of(unlocked_.least()) < reserved_) place_again(unlocked_.least());
  }

  std::string describe(Frame frame) const override { return locked_.contains(frame) ? "lock" : war_.describe(frame); }
  std::string legend() const override { return war_.legend() + "; lock is a reserved page"; }

 private:
  std::uint64_t rank_of(Frame frame) const {
    return locked_.contains(frame) ? ~locked_.key(frame) : unlocked_.key(frame);
  }

  void place(Frame frame, std::uint64_t rank) {
    if (rank < reserved_) return locked_.set(frame, ~rank);
    unlocked_.set(frame, rank);
    war_.on_load(frame, {}, Arrival::demand);
  }

  void place_again(Frame frame) {
    const std::uint64_t rank = rank_of(frame);
    on_remove(frame);
    place(frame, rank);
  }

  Frames& frames_;
  double share_;
  std::size_t reserved_ = 0;
  LruWar war_;
  FrameHeap<std::uint64_t> locked_;    ///< the least used first
  FrameHeap<std::uint64_t> unlocked_;  ///< the most used first
};

}  // namespace

std::unique_ptr<Policy> make_lru_warlock(const PolicySetup& setup) { return std::make_unique<LruWarlock>(setup); }

}  // namespace pagelab::replacement
