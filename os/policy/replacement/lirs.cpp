// LIRS (Jiang and Zhang, 2002) judges a page by the distance between its last two uses. Pages with a low one (LIR) keep
// nearly all of memory. The others (HIR) pass through a small queue, whose front leaves. A recency stack, cut off below
// its oldest LIR page, also remembers evicted pages: a HIR page that is used while still in it has beaten that LIR
// page, and they change places. As in the authors' program, an immediate repeat is no new use.
#include <algorithm>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/ghosts.h"
#include "os/policy/replacement/parts/hit_policy.h"
#include "os/policy/replacement/parts/share.h"

namespace pagelab::replacement {
namespace {

class Lirs final : public HitPolicy<Lirs, Repeats::are_ignored> {
 public:
  explicit Lirs(const PolicySetup& setup) : frames_(setup.frames), hir_share_(setup.options.real("hir", 0.01, 0, 1)) {
    on_resize();
  }

  void admit(Frame frame, PageId page) {
    const auto [entry, remembered] = pages_.enter(page);
    entries_.grow(frame) = entry;
    pages_[entry].frame = frame;
    ghosts_.erase(entry);
    use_hir(entry, remembered || lir_pages_ < lir_limit_);
  }

  void on_hit(Frame frame) {
    const Entry entry = entries_[frame];
    if (queue_.contains(frame)) return use_hir(entry, stack_.contains(entry));
    const bool was_oldest = stack_.front() == entry;
    stack_.move_to_back(entry);
    if (was_oldest) prune();
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    if (const std::optional<Frame> victim = first_evictable(queue_, frames_)) return victim;
    for (Entry entry = stack_.front(); entry != List<Entry>::kEnd; entry = stack_.next(entry)) {
      if (!pages_[entry].lir) continue;
      frames_.examine();
      if (frames_.evictable(pages_[entry].frame)) return pages_[entry].frame;
    }
    return std::nullopt;
  }

  void on_evict(Frame frame) override {
    if (!queue_.contains(frame) || !stack_.contains(entries_[frame])) return on_remove(frame);
    queue_.erase(frame);
    ghosts_.push_back(entries_[frame]);
  }

  void on_remove(Frame frame) override {
    if (!queue_.erase(frame)) --lir_pages_;
    forget(entries_[frame]);
    prune();
  }

  void on_resize() override {
    lir_limit_ = frames_.capacity() - std::max<std::size_t>(share_of(frames_, hir_share_), 1);
    enforce_limits();
  }

  std::string describe(Frame frame) const override { return queue_.contains(frame) ? "HIR" : "LIR"; }
  std::string legend() const override { return "LIR pages are reused soon and stay; HIR pages leave in turn"; }

 private:
  struct State {
    Frame frame{};
    bool lir = false;
  };

  void use_hir(Entry entry, bool becomes_lir) {
    stack_.move_to_back(entry);
    queue_.erase(pages_[entry].frame);
    pages_[entry].lir = becomes_lir;
    if (becomes_lir) {
      ++lir_pages_;
    } else {
      queue_.push_back(pages_[entry].frame);
    }
    enforce_limits();
  }

  /// Demotes the oldest LIR pages while there are too many, and keeps the stack within twice the size of memory.
  void enforce_limits() {
    for (prune(); lir_pages_ > lir_limit_; prune()) {
      State& oldest = pages_[stack_.pop_front()];
      oldest.lir = false;
      --lir_pages_;
      queue_.push_back(oldest.frame);
    }
    while (stack_.size() > 2 * frames_.capacity() && !ghosts_.empty()) forget(ghosts_.pop_front());
  }

  void prune() {
    while (!stack_.empty() && !pages_[stack_.front()].lir) {
      const Entry entry = stack_.pop_front();
      if (ghosts_.erase(entry)) pages_.drop(entry);
    }
  }

  void forget(Entry entry) {
    stack_.erase(entry);
    pages_.drop(entry);
  }

  Frames& frames_;
  double hir_share_;
  std::size_t lir_limit_ = 0;
  std::size_t lir_pages_ = 0;
  Directory<State> pages_;
  PerFrame<Entry> entries_;
  List<Entry> stack_;
  List<Entry> ghosts_;  ///< the evicted pages in the stack
  FrameList queue_;     ///< the resident HIR pages
};

}  // namespace

std::unique_ptr<Policy> make_lirs(const PolicySetup& setup) { return std::make_unique<Lirs>(setup); }

}  // namespace pagelab::replacement
