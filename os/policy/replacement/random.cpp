// Random: every evictable page is as likely to leave as any other.
#include <vector>

#include "base/random.h"
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/table.h"

namespace pagelab::replacement {
namespace {

class RandomChoice final : public Policy {
 public:
  explicit RandomChoice(const PolicySetup& setup) : frames_(setup.frames), random_(setup.seed) {}

  void on_load(Frame frame, PageId, Arrival) override {
    place_.grow(frame) = static_cast<std::uint32_t>(pages_.size());
    pages_.push_back(frame);
  }

  /// Draws without putting back: a pinned page is swapped out of the range that is left.
  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (std::size_t left = pages_.size(); left > 0; --left) {
      drawn_ = random_.below(left);
      const Frame frame = pages_[drawn_];
      frames_.examine();
      if (frames_.evictable(frame)) return frame;
      exchange(drawn_, left - 1);
    }
    return std::nullopt;
  }

  /// The next draw is known already, so the host can fetch it ahead.
  void on_evict(Frame) override {
    __builtin_prefetch(&pages_[Random(random_).below(pages_.size())]);
    erase_at(drawn_);
  }

  void on_remove(Frame frame) override { erase_at(place_[frame]); }

 private:
  void exchange(std::size_t a, std::size_t b) {
    std::swap(pages_[a], pages_[b]);
    place_[pages_[a]] = static_cast<std::uint32_t>(a);
    place_[pages_[b]] = static_cast<std::uint32_t>(b);
  }

  void erase_at(std::size_t place) {
    exchange(place, pages_.size() - 1);
    pages_.pop_back();
  }

  Frames& frames_;
  Random random_;
  std::size_t drawn_ = 0;
  std::vector<Frame> pages_;
  PerFrame<std::uint32_t> place_;
};

}  // namespace

std::unique_ptr<Policy> make_random(const PolicySetup& setup) { return std::make_unique<RandomChoice>(setup); }

}  // namespace pagelab::replacement
