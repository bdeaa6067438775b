// Most frequently used: the page with the most uses since its load leaves; of equals, the least recently used. The idea
// is that a page with few uses has only just come in, and has most of its work ahead.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/exposed_state.h"
#include "os/policy/replacement/parts/heap.h"

namespace pagelab::replacement {
namespace {

class Mfu final : public Policy, public ExposedState {
 public:
  explicit Mfu(const PolicySetup& setup) : frames_(setup.frames) {}

  Needs needs() const override { return {.uses = true}; }

  void on_load(Frame frame, PageId, Arrival arrival) override { set_uses(frame, arrival == Arrival::demand ? 1 : 0); }
  void on_use(Frame frame) override { set_uses(frame, uses(frame) + 1); }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    frames_.examine(order_.size());
    return order_.least_evictable(frames_);
  }

  void on_remove(Frame frame) override { order_.erase(frame); }

  std::string describe(Frame frame) const override { return "×" + std::to_string(uses(frame)); }
  std::string legend() const override { return "×n counts the uses since the load"; }

  bool has_counters() const override { return true; }
  void set_counter(Frame frame, std::uint64_t value) override {
    order_.set(frame, {UINT64_MAX - value, order_.key(frame).serial});
  }

 private:
  /// The heap gives the least score, so a score counts down as its page is used.
  void set_uses(Frame frame, std::uint64_t count) { order_.set(frame, {UINT64_MAX - count, ++now_}); }
  std::uint64_t uses(Frame frame) const { return UINT64_MAX - order_.key(frame).value; }

  Frames& frames_;
  std::uint64_t now_ = 0;
  FrameHeap<Score> order_;
};

}  // namespace

std::unique_ptr<Policy> make_mfu(const PolicySetup& setup) { return std::make_unique<Mfu>(setup); }

}  // namespace pagelab::replacement
