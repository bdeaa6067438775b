// OPT, or MIN (Belady, 1966): the page whose next use is farthest away leaves. Among pages that are never used again,
// the least recently used does. No demand policy faults less, and no real kernel can do it.
#include <utility>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/heap.h"

namespace pagelab::replacement {
namespace {

class Optimal final : public Policy {
 public:
  explicit Optimal(const PolicySetup& setup) : frames_(setup.frames) {}

  Needs needs() const override { return {.uses = true, .future = true}; }

  void on_load(Frame frame, PageId, Arrival) override {
    pages_.grow(frame);
    on_use(frame);
  }

  /// A use changes the page's next use, but that can wait until a victim is wanted.
  void on_use(Frame frame) override {
    pages_[frame].last_use = ++uses_;
    if (!std::exchange(pages_[frame].listed, true)) used_.push_back(frame);
  }
  void on_uses(std::span<const Frame> batch) override {
    for (const Frame frame : batch) on_use(frame);
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (const Frame frame : used_) look_ahead(frame);
    used_.clear();
    frames_.examine(order_.size());
    return order_.least_evictable(frames_);
  }

  void on_remove(Frame frame) override {
    order_.erase(frame);
    pages_[frame].last_use = 0;
  }

  std::string describe(Frame frame) const override {
    const std::optional<std::uint64_t> next = frames_.next_use(frame);
    return next ? "@" + std::to_string(*next + 1) : "@-";
  }
  std::string legend() const override { return "@t is the time of the next use; @- is never"; }

 private:
  struct Use {
    std::uint64_t last_use = 0;  ///< 0 once the page has left
    bool listed = false;         ///< in used_
  };

  /// The least key leaves. A page that is never used again has its last use as its key, which is a small number. Any
  /// other has the complement of its next use, which is large, and least for the farthest use.
  void look_ahead(Frame frame) {
    pages_[frame].listed = false;
    if (pages_[frame].last_use == 0) return;
    const std::optional<std::uint64_t> next = frames_.next_use(frame);
    order_.set(frame, next ? ~*next : pages_[frame].last_use);
  }

  Frames& frames_;
  std::uint64_t uses_ = 0;
  PerFrame<Use> pages_;
  std::vector<Frame> used_;
  FrameHeap<std::uint64_t> order_;
};

}  // namespace

std::unique_ptr<Policy> make_opt(const PolicySetup& setup) { return std::make_unique<Optimal>(setup); }

}  // namespace pagelab::replacement
