#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "lab/replay/replay.h"
#include "lab/study/children.h"
#include "os/policy/replacement/policies.h"
#include "tests/support/errors.h"
#include "tests/support/strings.h"

namespace pagelab::test {
namespace {

using Counts = std::pair<std::uint64_t, std::uint64_t>;

Counts counts_of(const References& references, const ReplayPoint& point, const ReplaySettings& settings = {}) {
  const ReplayResult result = replay(stream_of(references), point, settings);
  return {result.faults, result.writes};
}

std::uint64_t any_size() { return *rc::gen::resize(100, rc::gen::inRange<std::uint64_t>(1, 80)); }

RC_GTEST_PROP(Replay, NoDemandPolicyBeatsOpt, (std::uint64_t seed)) {
  const References references = skewed(seed, 500, 100);
  const std::uint64_t frames = any_size();
  const std::uint64_t fewest = counts_of(references, {"opt", frames}).first;
  for (const PolicyKind& kind : policy_kinds()) RC_ASSERT(counts_of(references, {kind.name, frames}).first >= fewest);
}

TEST(Replay, TellsAPolicyOfEarlierHitsBeforeAStoreSetsM) {
  /// Fails when it has to pick, and so tells what it heard, with the M that it saw each time.
  struct Witness : Policy {
    explicit Witness(Frames& all) : frames(all) {}
    Needs needs() const override { return {.uses = true, .marks = true}; }
    void on_load(Frame, PageId, Arrival) override {}
    void on_use(Frame frame) override { heard += frames.modified(frame) ? " use,M" : " use"; }
    void on_mark(Frame frame) override { heard += frames.modified(frame) ? " mark,M" : " mark"; }
    void on_remove(Frame) override {}
    std::optional<Frame> pick_victim(std::optional<PageId>) override { throw InputError("heard" + heard + "."); }
    Frames& frames;
    std::string heard;
  };
  EXPECT_REFUSED(run_in_child([]() -> std::string {
                   register_policy({"witness", "",
                                    [](const PolicySetup& setup) { return std::make_unique<Witness>(setup.frames); }});
                   return std::to_string(counts_of(letters("a a A a b"), {"witness", 1}).first);
                 }),
                 "heard use use mark,M use,M.");
}

RC_GTEST_PROP(Replay, EquivalentPoliciesAgree, (std::uint64_t seed, bool prefetches)) {
  const References references = skewed(seed, 1000, 120);
  const std::uint64_t frames = any_size();
  const auto counts = [&](const char* policy) {
    return counts_of(references, {policy, frames, prefetches ? "next" : "none"});
  };
  RC_ASSERT(counts("lru-counter") == counts("lru"));
  RC_ASSERT(counts("lru-matrix") == counts("lru"));
  RC_ASSERT(counts("second-chance") == counts("clock"));
  RC_ASSERT(counts("lru-warlock:share=0") == counts("lru-war"));
}

RC_GTEST_PROP(Replay, StackPoliciesNeverFaultMoreWithMoreFrames, (std::uint64_t seed)) {
  const References references = skewed(seed, 500, 100);
  const std::uint64_t frames = any_size();
  for (const char* policy : {"lru", "opt"}) {
    RC_ASSERT(counts_of(references, {policy, frames + 1}).first <= counts_of(references, {policy, frames}).first);
  }
}

RC_GTEST_PROP(Replay, OnePassGivesLrusWholeCurve, (std::uint64_t seed)) {
  const References references = skewed(seed, 400, 30);
  std::vector<ReplayPoint> points;
  for (std::uint64_t frames = 1; frames < 34; ++frames) points.push_back({"lru", frames});
  RC_ASSERT(readings_needed(points, {}) == 1U);
  const Replayed curve = replay_all(stream_of(references), points);
  for (std::size_t i = 0; i < points.size(); ++i) {
    RC_ASSERT(Counts(curve.results[i].faults, curve.results[i].writes) == counts_of(references, points[i]));
  }
}

TEST(Replay, ResultsDependNeitherOnBlocksNorOnCompanyNorOnPageNumbers) {
  const References references = skewed(1, 3000, 100);
  References high = references;
  for (Reference& reference : high) reference.page = Page{number(reference.page) + (std::uint64_t{1} << 50)};
  std::vector<ReplayPoint> points;
  for (const PolicyKind& kind : policy_kinds()) {
    for (const char* prefetch : {"none", "next:pages=3", "trigram:profile=true"})
      points.push_back({kind.name, 20, prefetch});
  }
  const Replayed together = replay_all(stream_of(high, 1), points);
  for (std::size_t i = 0; i < points.size(); ++i) {
    EXPECT_EQ(Counts(together.results[i].faults, together.results[i].writes), counts_of(references, points[i]))
        << points[i].policy << " " << points[i].prefetch;
  }
}

/// `swappiness` needs files, so its test is a timed one.
TEST(Replay, EveryOptionHasAnEffect) {
  const References references = skewed(1, 5000, 200);
  for (const std::string spec :
       {"aging:bits=2", "lirs:hir=30%", "2q:in=60%", "2q:ghosts=2", "s3-fifo:small=50%", "s3-fifo:ghosts=0.1",
        "s3-fifo:hits=1", "wsclock:window=20", "working-set:window=20", "two-handed-clock:spread=30",
        "two-handed-clock:clear=true", "lru-warlock:share=50%"}) {
    EXPECT_NE(counts_of(references, {spec, 40}, {.tick = 5}),
              counts_of(references, {spec.substr(0, spec.find(':')), 40}, {.tick = 5}))
        << spec;
  }
  for (const char* policy : {"random", "nru"}) {
    EXPECT_NE(counts_of(references, {policy, 40}, {.seed = 2}), counts_of(references, {policy, 40})) << policy;
  }
}

}  // namespace
}  // namespace pagelab::test
