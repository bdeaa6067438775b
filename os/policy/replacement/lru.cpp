// Least recently used: every use moves its page to the back of a list, and the page at the front leaves.
#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/look_ahead.h"
#include "os/policy/replacement/parts/recency_policy.h"

namespace pagelab::replacement {
namespace {

class Lru final : public RecencyPolicy {
 public:
  explicit Lru(const PolicySetup& setup) : frames_(setup.frames), look_ahead_(setup.frames) {}

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    look_ahead_.at(order().front(), order());
    return first_evictable(order(), frames_);
  }

 private:
  Frames& frames_;
  LookAhead look_ahead_;
};

}  // namespace

std::unique_ptr<Policy> make_lru(const PolicySetup& setup) { return std::make_unique<Lru>(setup); }

}  // namespace pagelab::replacement
