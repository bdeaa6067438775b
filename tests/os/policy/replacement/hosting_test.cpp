// What only a timed host shows of a policy: the cost of its scans, slow writes, and a clock for each process.
#include <gtest/gtest.h>

#include "os/policy/replacement/foresight.h"
#include "os/policy/replacement/policies.h"
#include "tests/support/strings.h"

namespace pagelab::test {
namespace {

/// Full of referenced pages. Even frames belong to process 0, and odd ones to process 1.
class FullFrames final : public Frames {
 public:
  FullFrames(std::string_view spec, std::uint32_t size, bool dirty) {
    capacity_ = size;
    bits_.assign(size, dirty ? kReferenced | kModified : kReferenced);
    policy = make_policy(spec, *this, 1);
    for (std::uint32_t i = 0; i < size; ++i) policy->on_load(Frame{i}, {Space{i % 2}, Page{i}}, Arrival::demand);
  }

  std::optional<Frame> evict() {
    const std::optional<Frame> victim = policy->pick_victim(std::nullopt);
    if (victim) policy->on_evict(*victim);
    return victim;
  }
  std::uint64_t take_examined() { return std::exchange(examined_, 0); }
  void finish_write(Frame frame) { bits_[number(frame)] = 0; }

  void clear_referenced(Frame frame) override { bits_[number(frame)] &= ~kReferenced; }
  void start_write(Frame frame) override { bits_[number(frame)] = kPinned; }
  ProcessTime owner_time(Frame frame) const override { return times[number(frame) % 2]; }
  std::optional<std::uint64_t> next_use(Frame) override { return std::nullopt; }
  std::uint64_t rank(PageId) override { return 0; }

  std::unique_ptr<Policy> policy;
  ProcessTime times[2];
};

TEST(ScanCost, IsThatOfTheRealAlgorithm) {
  // With 100 dirty pages: the first fault finds every R set, and the second finds what the first left.
  for (const auto& [spec, first, second] : {std::tuple{"fifo", 1, 1},
                                            {"clock", 101, 1},
                                            {"enhanced-clock", 301, 100},
                                            {"wsclock", 100, 99},
                                            {"aging", 100, 99},
                                            {"nru", 100, 99}}) {
    FullFrames frames(spec, 100, true);
    frames.evict();
    EXPECT_EQ(frames.take_examined(), first) << spec;
    frames.evict();
    EXPECT_EQ(frames.take_examined(), second) << spec;
  }
  FullFrames frames("aging", 100, false);
  for (int tick = 0; tick < 20; ++tick) frames.policy->on_tick();
  EXPECT_EQ(frames.take_examined(), 2000);
}

TEST(WsClock, WaitsForTheWritesThatItStarts) {
  FullFrames frames("wsclock:window=1ms", 4, true);
  EXPECT_EQ(frames.evict(), Frame{0});
  frames.times[1].cpu = std::chrono::milliseconds(2);
  EXPECT_EQ(frames.evict(), std::nullopt);
  EXPECT_TRUE(frames.modified(Frame{2}));  // its process has not run, so it is not old
  frames.finish_write(Frame{3});
  EXPECT_EQ(frames.evict(), Frame{3});
}

TEST(WorkingSet, AgesPagesByTheirOwnProcess) {
  FullFrames frames("working-set:window=100", 4, false);
  frames.policy->on_tick();
  frames.times[1].references = 50;
  EXPECT_EQ(frames.evict(), Frame{1});
  frames.times[0].references = 60;
  EXPECT_EQ(frames.evict(), Frame{0});
}

TEST(Foresight, MatchesASearch) {
  const References references = skewed(1, 400, 30);
  const SourceFactory open = stream_of(references, 7);
  for (const std::uint64_t horizon : {20, 1000}) {
    Foresight foresight(open(), horizon < references.size(), horizon);
    for (std::uint64_t position = 0; position < 420; position += 1 + position % 31) {
      for (std::uint64_t page = 0; page < 32; ++page) {
        std::optional<std::uint64_t> expected;
        for (std::uint64_t i = std::min(position + horizon, references.size()); i-- > position;) {
          if (references[i].page == Page{page}) expected = i;
        }
        ASSERT_EQ(foresight.next_use({{}, Page{page}}, position), expected);
      }
    }
  }
}

TEST(Profile, RanksByUsesAndThenByFirstUse) {
  Profile profile;
  for (const Reference& reference : letters("cabba")) profile.count({{}, reference.page});
  EXPECT_EQ(profile.rank({{}, Page{'a'}}), 0);
  EXPECT_EQ(profile.rank({{}, Page{'b'}}), 1);
  EXPECT_EQ(profile.rank({{}, Page{'c'}}), 2);
  EXPECT_GT(profile.rank({Space{1}, Page{'a'}}), 2);
}

}  // namespace
}  // namespace pagelab::test
