// ARC, the adaptive replacement cache (Megiddo and Modha, 2003). T1 and T2 are LRU lists, and a hit moves its page to
// the back of T2. The victim comes from T1 if T1 is over its target, and else from T2.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/adaptive_lists.h"
#include "os/policy/replacement/parts/hit_policy.h"

namespace pagelab::replacement {
namespace {

class Arc final : public HitPolicy<Arc> {
 public:
  explicit Arc(const PolicySetup& setup) : frames_(setup.frames), lists_(setup.frames) {}

  void admit(Frame frame, PageId page) { lists_.admit(frame, page); }
  void on_hit(Frame frame) { lists_.move_to_t2(frame); }

  std::optional<Frame> pick_victim(std::optional<PageId> incoming) override {
    const bool from_b2 = incoming && lists_.adapt(*incoming);
    const bool t1_is_over = lists_.t1_size() > lists_.target() || (from_b2 && lists_.t1_size() == lists_.target());
    return t1_is_over ? first_evictable(lists_.t1(), lists_.t2(), frames_)
                      : first_evictable(lists_.t2(), lists_.t1(), frames_);
  }

  void on_evict(Frame frame) override { lists_.evict(frame); }
  void on_remove(Frame frame) override { lists_.remove(frame); }

  std::string describe(Frame frame) const override { return lists_.list_of(frame); }
  std::string legend() const override { return "T1 holds the pages seen once, and T2 those seen again"; }

 private:
  Frames& frames_;
  AdaptiveLists lists_;
};

}  // namespace

std::unique_ptr<Policy> make_arc(const PolicySetup& setup) { return std::make_unique<Arc>(setup); }

}  // namespace pagelab::replacement
