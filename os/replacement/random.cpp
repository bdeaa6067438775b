// Random: every evictable page is as likely to leave as any other.
#include <vector>

#include "base/random.h"
#include "os/replacement/built_in.h"
#include "os/replacement/parts/table.h"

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
      const Frame frame = pages_[random_.below(left)];
      frames_.examine();
      if (frames_.evictable(frame)) return frame;
      exchange(frame, pages_[left - 1]);
    }
    return std::nullopt;
  }

  void on_remove(Frame frame) override {
    exchange(frame, pages_.back());
    pages_.pop_back();
  }

 private:
  void exchange(Frame a, Frame b) {
    std::swap(pages_[place_[a]], pages_[place_[b]]);
    std::swap(place_[a], place_[b]);
  }

  Frames& frames_;
  Random random_;
  std::vector<Frame> pages_;
  PerFrame<std::uint32_t> place_;
};

}  // namespace

std::unique_ptr<Policy> make_random(const PolicySetup& setup) { return std::make_unique<RandomChoice>(setup); }

}  // namespace pagelab::replacement
