// S3-FIFO (Yang, Zhang, Qiu, Yue and Rashmi, 2023): three FIFO queues. New pages enter a small one. At its front, a
// page with two hits moves to the main queue, and any other leaves for a queue of ghosts; a ghost that faults goes
// straight to the main queue. There each hit, up to three, buys one more round.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/ghosts.h"
#include "os/policy/replacement/parts/hit_policy.h"
#include "os/policy/replacement/parts/share.h"

namespace pagelab::replacement {
namespace {

class S3Fifo final : public HitPolicy<S3Fifo> {
 public:
  explicit S3Fifo(const PolicySetup& setup)
      : frames_(setup.frames),
        small_share_(setup.options.real("small", 0.1, 0, 1)),
        ghost_share_(setup.options.real("ghosts", 0.9, 0, 10)),
        promoting_hits_(setup.options.count("hits", 2, 1, kMostHits)) {}

  void admit(Frame frame, PageId page) {
    pages_.grow(frame) = page;
    hits_.grow(frame) = 0;
    (ghosts_.take(page) ? main_ : small_).push_back(frame);
    ghosts_.trim(share_of(frames_, ghost_share_));
  }

  void on_hit(Frame frame) { hits_[frame] += hits_[frame] < kMostHits; }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    std::optional<Frame> victim;
    if (main_.size() > frames_.capacity() - share_of(frames_, small_share_)) victim = pick_from_main();
    if (!victim) victim = pick_from_small();
    return victim ? victim : pick_from_main();
  }

  void on_evict(Frame frame) override {
    if (small_.contains(frame)) ghosts_.push_back(pages_[frame]);
    on_remove(frame);
    pages_.prefetch(small_.front());
  }

  void on_remove(Frame frame) override {
    if (!small_.erase(frame)) main_.erase(frame);
  }

  std::string describe(Frame frame) const override {
    return (small_.contains(frame) ? "S" : "M") + std::to_string(hits_[frame]);
  }
  std::string legend() const override { return "S is the small queue and M the main one; the digit counts hits"; }

 private:
  static constexpr std::uint8_t kMostHits = 3;

  std::optional<Frame> pick_from_small() {
    for (std::size_t steps = small_.size(); steps > 0; --steps) {
      const Frame frame = small_.front();
      frames_.examine();
      if (hits_[frame] >= promoting_hits_) {
        hits_[frame] = 0;
        main_.push_back(small_.pop_front());
      } else if (frames_.evictable(frame)) {
        return frame;
      } else {
        small_.move_to_back(frame);
      }
    }
    return std::nullopt;
  }

  std::optional<Frame> pick_from_main() {
    for (std::size_t steps = (kMostHits + 1) * main_.size(); steps > 0; --steps) {
      const Frame frame = main_.front();
      frames_.examine();
      if (hits_[frame] > 0) {
        --hits_[frame];
      } else if (frames_.evictable(frame)) {
        return frame;
      }
      main_.move_to_back(frame);
    }
    return std::nullopt;
  }

  Frames& frames_;
  double small_share_;
  double ghost_share_;
  std::uint64_t promoting_hits_;
  PerFrame<PageId> pages_;
  PerFrame<std::uint8_t> hits_;
  FrameList small_, main_;
  GhostList<> ghosts_;
};

}  // namespace

std::unique_ptr<Policy> make_s3_fifo(const PolicySetup& setup) { return std::make_unique<S3Fifo>(setup); }

}  // namespace pagelab::replacement
