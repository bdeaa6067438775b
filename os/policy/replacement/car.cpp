// CAR, clock with adaptive replacement (Bansal and Modha, 2004): ARC with two clocks for its LRU lists, so a hit only
// marks its page. T1's hand runs while T1 is at or over its target, and else T2's. A marked page loses its mark and
// goes to the back of T2; the first unmarked one leaves.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/adaptive_lists.h"
#include "os/policy/replacement/parts/hit_policy.h"
#include "os/policy/replacement/parts/words.h"

namespace pagelab::replacement {
namespace {

class Car final : public HitPolicy<Car> {
 public:
  explicit Car(const PolicySetup& setup) : frames_(setup.frames), lists_(setup.frames) {}

  void admit(Frame frame, PageId page) {
    marked_.grow(frame) = 0;
    lists_.admit(frame, page);
  }

  void on_hit(Frame frame) { marked_[frame] = 1; }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    // Pinned pages that each hand has passed in a row: a clock that holds no other gives way.
    std::size_t passed_in_t1 = 0;
    std::size_t passed_in_t2 = 0;
    for (;;) {
      const bool t1_may_serve = passed_in_t1 < lists_.t1().size();
      const bool t2_may_serve = passed_in_t2 < lists_.t2().size();
      if (!t1_may_serve && !t2_may_serve) return std::nullopt;
      const bool from_t1 = t1_may_serve && (lists_.t1_size() >= lists_.target() || !t2_may_serve);
      FrameList& clock = from_t1 ? lists_.t1() : lists_.t2();
      const Frame frame = clock.front();
      frames_.examine();
      if (std::exchange(marked_[frame], 0) != 0) {
        lists_.move_to_t2(frame);
        passed_in_t2 = 0;
      } else if (frames_.evictable(frame)) {
        return frame;
      } else {
        clock.move_to_back(frame);
        ++(from_t1 ? passed_in_t1 : passed_in_t2);
      }
    }
  }

  void on_evict(Frame frame) override { lists_.evict(frame); }
  void on_remove(Frame frame) override { lists_.remove(frame); }

  std::string describe(Frame frame) const override { return lists_.list_of(frame) + mark_if(marked_[frame] != 0); }
  std::string legend() const override { return "T1 holds the pages seen once, and T2 those seen again; * marks a hit"; }

 private:
  Frames& frames_;
  AdaptiveLists lists_;
  PerFrame<std::uint8_t> marked_;
};

}  // namespace

std::unique_ptr<Policy> make_car(const PolicySetup& setup) { return std::make_unique<Car>(setup); }

}  // namespace pagelab::replacement
