// SIEVE (Zhang, Yang, Yue, Vigfusson and Rashmi, 2024). A hit marks its page. A hand goes from the oldest page to the
// newest, clearing marks, and evicts the first unmarked page. Unlike clock's, new pages join at the newest end and not
// behind the hand, so the hand soon reaches them while proven pages stay behind it.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/hit_policy.h"
#include "os/policy/replacement/parts/list.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class Sieve final : public HitPolicy<Sieve> {
 public:
  explicit Sieve(const PolicySetup& setup) : frames_(setup.frames) {}

  void admit(Frame frame, PageId) {
    marked_.grow(frame) = 0;
    queue_.push_back(frame);
  }

  void on_hit(Frame frame) { marked_[frame] = 1; }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (std::size_t steps = 2 * queue_.size(); steps > 0; --steps) {
      const Frame frame = pointed_at();
      hand_ = queue_.next(frame);
      frames_.examine();
      if (std::exchange(marked_[frame], 0) == 0 && frames_.evictable(frame)) return frame;
    }
    return std::nullopt;
  }

  void on_remove(Frame frame) override {
    if (hand_ == frame) hand_ = queue_.next(frame);
    queue_.erase(frame);
  }

  std::string describe(Frame frame) const override {
    return "#" + std::to_string(queue_.place_of(frame)) + mark_if(marked_[frame] != 0) + hand_if(frame == pointed_at());
  }
  std::string legend() const override { return "#n is the order of loading; * marks a hit; < is the hand"; }

 private:
  Frame pointed_at() const { return hand_ == FrameList::kEnd ? queue_.front() : hand_; }

  Frames& frames_;
  FrameList queue_;
  PerFrame<std::uint8_t> marked_;
  Frame hand_ = FrameList::kEnd;
};

}  // namespace

std::unique_ptr<Policy> make_sieve(const PolicySetup& setup) { return std::make_unique<Sieve>(setup); }

}  // namespace pagelab::replacement
