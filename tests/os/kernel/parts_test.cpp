// The kernel's parts that stand alone. Those that work together are tested on a whole machine, in tests/lab.
#include <gmock/gmock.h>

#include "base/random.h"
#include "os/frames/frame_table.h"
#include "os/policy/allocation/allocator.h"
#include "os/policy/load_control/controller.h"
#include "os/storage/swap_space.h"

namespace pagelab {

using testing::ElementsAre;

TEST(WorkingSetMeter, GivesTheWorkedSizes) {
  WorkingSetMeter meter({.references = 4});
  std::vector<std::uint64_t> sizes;
  std::vector<Page> expired;
  for (const char page : std::string("abacgafcgafdbg")) {
    const Reference reference{.page = Page{static_cast<std::uint64_t>(page)}};
    meter.observe({&reference, 1});
    meter.expire(expired);
    sizes.push_back(meter.size());
  }
  EXPECT_THAT(sizes, ElementsAre(1, 2, 2, 3, 4, 3, 4, 4, 4, 4, 4, 4, 4, 4));
}

TEST(Apportion, HandsOutEveryFrameAndAtLeastOneEach) {
  using Sizes = std::vector<std::uint64_t>;
  EXPECT_THAT(apportion(62, Sizes{10, 127}), ElementsAre(5, 57));
  EXPECT_THAT(apportion(10, Sizes{1, 1000, 1, 1000}), ElementsAre(1, 4, 1, 4));
  EXPECT_THAT(apportion(2, Sizes{5, 5, 5}), ElementsAre(1, 1, 1));
}

TEST(FrameTable, HandsOutEmptyFramesBeforeThoseThatHoldAPage) {
  FrameWaiters waiters;
  FrameTable frames(3, waiters);
  PageRecord page{.frame = frames.take_free()};
  frames[page.frame].page = &page;
  const Frame empty = frames.take_free();
  frames.give_back(page.frame);
  frames.give_back(empty);
  EXPECT_EQ(frames.take_free(), empty);
  EXPECT_EQ(frames.take_free(), Frame{2});
  EXPECT_EQ(page.frame, Frame{0});
  EXPECT_EQ(frames.take_free(), Frame{0});
  EXPECT_EQ(page.frame, kNoFrame);
  EXPECT_EQ(frames.free(), 0U);
}

TEST(ReverseMap, KeepsTheOrderOfAPlainList) {
  Random random(1);
  std::array<PageTableEntry, 8> entries{};
  ReverseMap map;
  std::vector<Page> plain;
  for (int step = 0; step < 10'000; ++step) {
    const Page page{random.below(entries.size())};
    PageTableEntry& entry = entries[number(page)];
    const bool was_there = std::erase(plain, page) > 0;
    ASSERT_EQ(map.holds(entry), was_there);
    if (was_there) {
      ASSERT_EQ(map.remove(entry).page, page);
    } else {
      map.add({nullptr, &entry, page});
      plain.push_back(page);
    }
    std::vector<Page> listed;
    map.for_each([&](const Mapping& mapping) { listed.push_back(mapping.page); });
    ASSERT_EQ(listed, plain);
    ASSERT_TRUE(plain.empty() ? map.empty() : map.oldest().page == plain.front());
  }
}

TEST(SwapSpace, KeepsNeighboursTogetherAndReusesClusters) {
  SwapSpace swap(4);
  MemoryObject object;
  std::array<PageRecord, 3> records{{{&object, Page{9}}, {&object, Page{100}}, {&object, Page{10}}}};
  const std::array pages{records.data(), &records[1], &records[2]};
  const auto slots = [&] {
    return std::array{number(swap.slot_of(records[0])), number(swap.slot_of(records[1])),
                      number(swap.slot_of(records[2]))};
  };
  EXPECT_THAT(slots(), ElementsAre(1, 4, 2));
  swap.move_together(pages);
  EXPECT_THAT(slots(), ElementsAre(8, 9, 10));
  swap.move_together(pages);
  swap.move_together(pages);
  EXPECT_THAT(slots(), ElementsAre(8, 9, 10));
  for (PageRecord& page : records) swap.release(page);
  swap.release(object);
  EXPECT_EQ(swap.slots_in_use(), 0U);
}

TEST(FeedbackControllers, JudgeAPeriodByTheirOwnOptions) {
  using namespace std::chrono_literals;
  const Load load{.frames = 10, .now = 10s, .user = 3s, .paging = 4s, .major_faults = 400, .replacements = 400};
  const auto verdict = [](const char* spec, const Load& seen) {
    return make_controller(spec, {}, Allocator())->judge(seen);
  };
  EXPECT_EQ(verdict("lifetime", load), Verdict::overloaded);
  EXPECT_EQ(verdict("lifetime:ratio=0.5", load), Verdict::steady);
  EXPECT_EQ(verdict("disk-busy", load), Verdict::steady);
  EXPECT_EQ(verdict("disk-busy:target=0.3", load), Verdict::overloaded);
  EXPECT_EQ(verdict("pff", load), Verdict::overloaded);
  EXPECT_EQ(verdict("pff:upper=200", load), Verdict::steady);
  Load filling = load;
  filling.replacements = 0;
  EXPECT_EQ(verdict("lifetime", filling), Verdict::steady);
  EXPECT_EQ(verdict("lifetime", {.now = 1s}), Verdict::undecided);
}

}  // namespace pagelab
