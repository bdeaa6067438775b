#include "tests/lab/timed/events.h"
#include "tests/support/errors.h"

namespace pagelab::test {
namespace {

/// A huge page is eight small ones, or 32 KiB, and a walk to it reads two tables in place of three.
constexpr const char* kHugeMachine =
    "os.huge_pages=always os.first_touch=zero cpu.address_bits=32 page_table.split=9,8,3 ";

Json with_huge_pages(const std::string& words) { return system_of(kHugeMachine + words); }
Json events_with_huge_pages(const std::string& lines) { return system_of_events(lines, kHugeMachine); }

}  // namespace

TEST(HugePages, TakeOneFaultAndOneTlbEntryAndTheWholeCostOfZeroing) {
  const Json system =
      with_huge_pages("os.copy_cost=1us os.fault_cost=5us | pattern=sequential pages=16 references=160");
  EXPECT_EQ(system["faults"], 2);
  EXPECT_EQ(system["huge_faults"], 2);
  EXPECT_EQ(system["tlb_misses"], 2);
  EXPECT_EQ(system["table_reads"], 1 + 2 + 2 + 2);  // the first walk of all finds only the root
  EXPECT_EQ(system["cpu_ns"]["kernel"], 2 * 5000 + 16 * 1000);
  EXPECT_EQ(system["page_table_bytes"], (512 + 256) * 8);
  EXPECT_EQ(system["huge_splits"], 0);
  EXPECT_EQ(system["huge_waste_bytes"], 0);
}

TEST(HugePages, LieWhollyInsideARegion) {
  const Json system = with_huge_pages("| pattern=sequential pages=13 references=13");
  EXPECT_EQ(system["huge_faults"], 1);
  EXPECT_EQ(system["faults"], 1 + 5);
  EXPECT_EQ(events_with_huge_pages("1 map 0x1000 80K\n" + touch("1 W", 0x1000, 20))["faults"], 7 + 1 + 5);
  EXPECT_EQ(events_with_huge_pages("1 map 0x8000 32K file=data\n" + touch("1 R", 0x8000, 8))["huge_faults"], 0);
}

TEST(HugePages, StayOutOfAStackAndDoNotSpanTwoLargeMappings) {
  EXPECT_EQ(events_with_huge_pages("1 map 0x8000 64K stack\n1 W 0x10000\n")["huge_faults"], 0);
  EXPECT_EQ(events_with_huge_pages("1 map 0x4000 32K\n1 map 0xc000 32K\n1 W 0x9000\n")["huge_faults"], 0);
  EXPECT_EQ(events_with_huge_pages("1 map 0x8000 16K\n1 map 0xc000 16K\n1 W 0x9000\n")["huge_faults"], 1);
}

TEST(HugePages, AreNotMadeWhereALoadCameFirst) {
  const Json system = system_of_events("1 map 0x0 32K\n" + touch("1 R", 0, 8) + touch("1 W", 0, 3),
                                       kHugeMachine + std::string("os.zero_page=true"));
  EXPECT_EQ(system["faults"], 1 + 3);
  EXPECT_EQ(system["peak_frames"], 3);
}

TEST(HugePages, CountTheMemoryThatTheyWaste) {
  const Json system = events_with_huge_pages("1 W 0x0\n1 W 0x8000\n1 R 0x9000\n1 R 0x9000\n");
  EXPECT_EQ(system["peak_frames"], 16);
  EXPECT_EQ(system["huge_waste_bytes"], 13 * 4096);
}

/// Sixteen small pages fill memory. Freeing eight of them makes room for a huge page only if they are an aligned run.
TEST(HugePages, NeedAnAlignedRunOfFreeFrames) {
  const auto huge_faults_after_freeing = [](const std::string& address) {
    std::string lines;
    for (std::uint64_t i = 0; i < 16; ++i) lines += fmt::format("1 map {0:#x} 4K\n1 W {0:#x}\n", 0x100000 + 0x2000 * i);
    lines += "1 unmap " + address + " 64K\n1 map 0x8000 32K\n1 W 0x8000\n";
    return system_of_events(lines, kHugeMachine + std::string("memory.frames=16"))["huge_faults"];
  };
  EXPECT_EQ(huge_faults_after_freeing("0x110000"), 1);
  EXPECT_EQ(huge_faults_after_freeing("0x108000"), 0);
}

/// One store makes all eight pages dirty, since the MMU has one M bit for them.
TEST(HugePages, AreSplitForReclaimAndThenAllDirty) {
  const Json system =
      system_of_events("1 W 0x0\n" + touch("1 R", 0x8000, 8), kHugeMachine + std::string("memory.frames=8"));
  EXPECT_EQ(system["huge_faults"], 1);
  EXPECT_EQ(system["huge_splits"], 1);
  EXPECT_EQ(system["disk_writes"], 8);
}

TEST(HugePages, AreSharedByAForkAndSplitForACopy) {
  const std::string start = "1 W 0x0\n1 fork 2\n1 wait 2\n1 W 0x1000\n1 W 0x2000\n";
  const Json reader = events_with_huge_pages(start + touch("2 R", 0, 8));
  EXPECT_EQ(reader["huge_splits"], 0);
  EXPECT_EQ(reader["faults"], 2);  // the parent's second gives it the right to store again
  const Json writer = events_with_huge_pages(start + "2 W 0x3000\n");
  EXPECT_EQ(writer["huge_splits"], 1);
  EXPECT_EQ(writer["cow_copies"], 1);
  EXPECT_EQ(writer["peak_frames"], 9);
}

TEST(HugePages, AreSplitOnlyIfAPartIsUnmapped) {
  const std::string start = "1 map 0x8000 32K\n1 W 0x8000\n";
  EXPECT_EQ(events_with_huge_pages(start + "1 unmap 0x9000 4K\n1 R 0xa000\n")["huge_splits"], 1);
  const Json again = events_with_huge_pages(start + "1 unmap 0x8000 32K\n" + start);
  EXPECT_EQ(again["huge_splits"], 0);
  EXPECT_EQ(again["huge_faults"], 2);
}

/// After a pass of reclaim, other cores run between the mapping and the retry.
TEST(HugePages, MayBeUsedByAnotherThreadBeforeTheRetry) {
  const Json system = system_of(
      "cpu.cores=4 cpu.address_bits=24 page_table.split=10,2 memory.frames=64 disk.latency=5us os.first_touch=zero "
      "os.huge_pages=always os.reclaim_batch=8 os.evict_cost=1us | pattern=sequential pages=4000 threads=4 "
      "references=100k");
  EXPECT_EQ(system["references"], 100'000);
  EXPECT_GT(system["huge_splits"], 16);
}

TEST(HugePages, MustBeALevelOfTheTable) {
  const auto resolved = [](const std::string& words) {
    return resolve(settings_from("os.huge_pages=always " + words));
  };
  EXPECT_REFUSED(resolved("page_table.levels=1"), "has only one level");
  EXPECT_REFUSED(resolved("page_table.kind=inverted"), "has no levels");
  EXPECT_REFUSED(resolved("cpu.address_bits=48 os.huge_page_size=4MiB"),
                 "whose higher entries map 2 MiB, 1 GiB, 512 GiB");
  EXPECT_THAT(resolved("cpu.address_bits=48 memory.frames=1024").warnings,
              testing::ElementsAre(testing::HasSubstr("without os.first_touch = zero")));
  EXPECT_THAT(resolved("cpu.address_bits=48 os.first_touch=zero").warnings,
              testing::ElementsAre(testing::HasSubstr("larger than memory")));
}

}  // namespace pagelab::test
