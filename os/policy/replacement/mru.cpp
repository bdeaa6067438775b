// Most recently used: the page that was used last leaves. It suits a loop that is larger than memory, where that page
// is the one needed latest.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/recency_policy.h"

namespace pagelab::replacement {
namespace {

class Mru final : public RecencyPolicy {
 public:
  explicit Mru(const PolicySetup& setup) : frames_(setup.frames) {}

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    for (Frame frame = order().back(); frame != FrameList::kEnd; frame = order().previous(frame)) {
      frames_.examine();
      if (frames_.evictable(frame)) return frame;
    }
    return std::nullopt;
  }

 private:
  Frames& frames_;
};

}  // namespace

std::unique_ptr<Policy> make_mru(const PolicySetup& setup) { return std::make_unique<Mru>(setup); }

}  // namespace pagelab::replacement
