// 2Q (Johnson and Shasha, 1994). A new page passes through the FIFO queue A1in, where hits do not count, and is then
// remembered for a while in A1out. Only a page that faults while it is remembered enters the main LRU list, Am.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/ghosts.h"
#include "os/policy/replacement/parts/hit_policy.h"
#include "os/policy/replacement/parts/share.h"

namespace pagelab::replacement {
namespace {

class TwoQueues final : public HitPolicy<TwoQueues> {
 public:
  explicit TwoQueues(const PolicySetup& setup)
      : frames_(setup.frames),
        in_share_(setup.options.real("in", 0.25, 0, 1)),
        ghost_share_(setup.options.real("ghosts", 0.5, 0, 10)) {}

  void admit(Frame frame, PageId page) {
    pages_.grow(frame) = page;
    (out_.take(page) ? main_ : in_).push_back(frame);
    out_.trim(share_of(frames_, ghost_share_));
  }

  void on_hit(Frame frame) {
    if (main_.contains(frame)) main_.move_to_back(frame);
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    return in_.size() > share_of(frames_, in_share_) ? first_evictable(in_, main_, frames_)
                                                     : first_evictable(main_, in_, frames_);
  }

  void on_evict(Frame frame) override {
    if (in_.contains(frame)) out_.push_back(pages_[frame]);
    on_remove(frame);
    pages_.prefetch(in_.front());
  }

  void on_remove(Frame frame) override {
    if (!in_.erase(frame)) main_.erase(frame);
  }

  std::string describe(Frame frame) const override { return in_.contains(frame) ? "in" : "main"; }
  std::string legend() const override { return "a page is in the FIFO queue of new pages, or in the main LRU list"; }

 private:
  Frames& frames_;
  double in_share_;
  double ghost_share_;
  PerFrame<PageId> pages_;
  FrameList in_, main_;
  GhostList<> out_;
};

}  // namespace

std::unique_ptr<Policy> make_two_queues(const PolicySetup& setup) { return std::make_unique<TwoQueues>(setup); }

}  // namespace pagelab::replacement
