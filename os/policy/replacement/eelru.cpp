// Early-eviction LRU, after Smaragdakis, Kaplan and Wilson (1999). A reconstruction from memory, not from the paper.
//
// It counts hits by recency position, also for pages that have left, out to 2.5 times the M frames. Evicting the e-th
// most recent page, early, gives up some hits between e and M, but keeps (M − e) / (l − e) of all hits between e and a
// late point l beyond M. It takes the e and l that gain most, and is LRU if none gains.
#include <array>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/ghosts.h"
#include "os/policy/replacement/parts/recency_stack.h"

namespace pagelab::replacement {
namespace {

class Eelru final : public Policy {
 public:
  explicit Eelru(const PolicySetup& setup) : frames_(setup.frames) {}

  Needs needs() const override { return {.uses = true}; }

  void on_load(Frame frame, PageId page, Arrival arrival) override {
    pages_.grow(frame) = page;
    touch(frame, arrival == Arrival::demand);
  }

  void on_use(Frame frame) override {
    if (resident_.position(frame) > 1) touch(frame, true);  // position 1 is before every early point
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    if (resident_.size() == 0) return std::nullopt;
    const std::optional<Points> points = best_points();
    const std::optional<Entry> least_recent = known_.find(pages_[resident_.at(resident_.size())]);
    const bool evicts_early = points && least_recent && history_.position(*least_recent) <= points->late;
    return evictable_near(resident_, evicts_early ? points->early : resident_.size(), frames_);
  }

  void on_evict(Frame frame) override { resident_.erase(frame); }

  void on_remove(Frame frame) override {
    resident_.erase(frame);
    if (const std::optional<Entry> entry = known_.find(pages_[frame])) forget(*entry);
  }

  std::string describe(Frame frame) const override { return "#" + std::to_string(resident_.position(frame)); }
  std::string legend() const override { return "#n is the recency position; #1 is the most recent"; }

 private:
  struct Points {
    std::size_t early;
    std::size_t late;
  };

  // The points that are tried, in 64ths of M, rounded up.
  static constexpr std::array<std::size_t, 7> kEarly{1, 4, 8, 16, 32, 48, 56};
  static constexpr std::array<std::size_t, 9> kLate{66, 68, 72, 80, 96, 112, 128, 144, 160};

  std::size_t point(std::size_t sixty_fourths) const { return (frames_.capacity() * sixty_fourths + 63) / 64; }
  double hits_through(std::size_t position) const { return static_cast<double>(hits_.below(position)); }

  void touch(Frame frame, bool is_use) {
    const auto [entry, was_known] = known_.enter(pages_[frame]);
    if (was_known && is_use) hits_.add(history_.position(entry) - 1, 1);
    history_.touch(entry);
    resident_.touch(frame);
    while (history_.size() > point(kLate.back())) forget(history_.at(history_.size()));
  }

  void forget(Entry entry) {
    history_.erase(entry);
    known_.drop(entry);
  }

  std::optional<Points> best_points() const {
    const std::size_t memory = frames_.capacity();
    std::array<double, kLate.size()> through_late{};
    for (std::size_t i = 0; i < kLate.size(); ++i) through_late[i] = hits_through(point(kLate[i]));
    const double through_memory = hits_through(memory);
    std::optional<Points> best;
    double best_gain = 0;
    for (const std::size_t fraction : kEarly) {
      const std::size_t early = point(fraction);
      const double through_early = hits_through(early);
      for (std::size_t i = 0; i < kLate.size(); ++i) {
        const std::size_t late = point(kLate[i]);
        const double kept =
            (through_late[i] - through_early) * static_cast<double>(memory - early) / static_cast<double>(late - early);
        const double gain = kept - (through_memory - through_early);
        if (gain <= best_gain) continue;
        best = {early, late};
        best_gain = gain;
      }
    }
    return best;
  }

  Frames& frames_;
  PerFrame<PageId> pages_;
  RecencyStack<Frame> resident_;
  Directory<std::monostate> known_;
  RecencyStack<Entry> history_;
  PrefixSums<std::uint64_t> hits_;  ///< by position, from 1
};

}  // namespace

std::unique_ptr<Policy> make_eelru(const PolicySetup& setup) { return std::make_unique<Eelru>(setup); }

}  // namespace pagelab::replacement
