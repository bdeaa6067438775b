// The policies that avoid a scan of all frames, against a plain model that makes it.
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>
#include <algorithm>
#include <tuple>

#include "lab/replay/replay.h"
#include "tests/support/strings.h"

namespace pagelab::test {
namespace {

class ScanModel {
 public:
  static constexpr std::uint64_t kWindow = 12;

  ScanModel(std::string policy, std::size_t frames) : policy_(std::move(policy)), frames_(frames) {}

  void reference(const Reference& reference, std::uint64_t tick) {
    auto held = std::ranges::find(pages_, reference.page, &Held::page);
    if (held == pages_.end()) {
      ++faults;
      held = pages_.size() < frames_ ? pages_.emplace(held) : pages_.begin() + static_cast<std::ptrdiff_t>(victim());
      writes += held->m;
      *held = {.page = reference.page, .loaded = now_};
    }
    held->r = true;
    held->m |= reference.access == Access::store;
    held->used = now_++;
    ++held->uses;
    if (now_ % tick == 0 && policy_ != "wsclock" && policy_ != "enhanced-clock") on_tick();
  }

  std::uint64_t faults = 0;
  std::uint64_t writes = 0;

 private:
  struct Held {
    Page page{};
    std::uint64_t loaded = 0, used = 0, uses = 0, sum = 0, history = 0, stamp = 0;
    bool r = false, m = false;
  };

  void on_tick() {
    for (Held& page : pages_) {
      page.sum += page.r;
      page.history = page.history / 2 + (page.r ? 128 : 0);
      if (page.r) page.stamp = now_;
      page.r = false;
    }
  }

  bool is_old(const Held& page) const { return !page.r && now_ - page.stamp > kWindow; }

  std::tuple<std::uint64_t, std::uint64_t> score(const Held& page) const {
    if (policy_ == "lfu") return {page.uses, page.used};
    if (policy_ == "mfu") return {now_ - page.uses, page.used};
    if (policy_ == "nfu") return {page.sum + page.r, page.loaded};
    if (policy_ == "aging") return {256 * page.r + page.history, page.loaded};
    if (policy_ == "fifo-classes") return {2 * page.r + page.m, page.loaded};
    return {is_old(page) ? 0 : page.r ? 2 + now_ : 1 + page.stamp, page.loaded};
  }

  template <class Takes>
  bool turn(Takes takes) {
    for (std::size_t i = 0; i < frames_; ++i, hand_ = (hand_ + 1) % frames_) {
      if (takes(pages_[hand_])) return true;
    }
    return false;
  }

  bool wsclock_takes(Held& page) {
    if (std::exchange(page.r, false)) page.stamp = now_;
    if (!is_old(page)) return false;
    writes += page.m;
    return !std::exchange(page.m, false);
  }

  std::size_t victim() {
    const auto takes = [this](Held& page) { return wsclock_takes(page); };
    if (policy_ == "enhanced-clock") {
      while (!turn([](Held& page) { return !page.r && !page.m; }) &&
             !turn([](Held& page) { return !std::exchange(page.r, false) && page.m; })) {
      }
    } else if (policy_ != "wsclock" || !(turn(takes) || turn(takes))) {
      hand_ = std::ranges::min_element(pages_, {}, [this](const Held& page) { return score(page); }) - pages_.begin();
    }
    return std::exchange(hand_, (hand_ + 1) % frames_);
  }

  std::string policy_;
  std::size_t frames_;
  std::vector<Held> pages_;
  std::size_t hand_ = 0;
  std::uint64_t now_ = 0;
};

RC_GTEST_PROP(Replay, LazyPoliciesMatchAScan, (std::uint64_t seed)) {
  const std::uint64_t frames = *rc::gen::element(1, 2, 5, 9, 70);
  const std::uint64_t tick = *rc::gen::element(1, 3, 10, 50);
  const References references = skewed(seed, 500, 3 * frames);
  for (const std::string name :
       {"lfu", "mfu", "nfu", "aging", "fifo-classes", "working-set", "wsclock", "enhanced-clock"}) {
    ScanModel model(name, frames);
    for (const Reference& reference : references) model.reference(reference, tick);
    const std::string options = name.starts_with('w') ? ":window=" + std::to_string(ScanModel::kWindow) : "";
    const ReplayResult result = replay(stream_of(references), {name + options, frames}, {.tick = tick});
    RC_ASSERT(std::tuple(name, result.faults, result.writes) == std::tuple(name, model.faults, model.writes));
  }
}

}  // namespace
}  // namespace pagelab::test
