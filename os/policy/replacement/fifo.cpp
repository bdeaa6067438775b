// First in, first out: the page that has been in memory longest leaves, however much it is used.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/look_ahead.h"

namespace pagelab::replacement {
namespace {

class Fifo final : public Policy {
 public:
  explicit Fifo(const PolicySetup& setup) : frames_(setup.frames), look_ahead_(setup.frames) {}

  void on_load(Frame frame, PageId, Arrival) override { queue_.push_back(frame); }
  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    look_ahead_.at(queue_.front(), queue_);
    return first_evictable(queue_, frames_);
  }
  void on_remove(Frame frame) override { queue_.erase(frame); }

  std::string describe(Frame frame) const override { return "#" + std::to_string(queue_.place_of(frame)); }
  std::string legend() const override { return "#n is the place in the queue; #1 leaves next"; }

 private:
  Frames& frames_;
  LookAhead look_ahead_;
  FrameList queue_;
};

}  // namespace

std::unique_ptr<Policy> make_fifo(const PolicySetup& setup) { return std::make_unique<Fifo>(setup); }

}  // namespace pagelab::replacement
