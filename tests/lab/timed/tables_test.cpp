// The kinds of page table, and who walks them.
#include "tests/lab/timed/events.h"

namespace pagelab::test {
namespace {

/// With no TLB, every reference walks. The warm-up maps all the pages.
double reads_for_each_walk(const std::string& keys, int pages) {
  const Json system =
      system_of(fmt::format("{0} tlb.entries=0 os.first_touch=zero memory.frames={1} run.warmup={1} | "
                            "pattern=sequential pages={1} references={2}",
                            keys, pages, 2 * pages));
  return system["table_reads"].get<double>() / pages;
}

}  // namespace

TEST(HashedTable, OneBucketIsOneChain) {
  EXPECT_EQ(reads_for_each_walk("page_table.kind=hashed page_table.buckets=1", 9), 5);
  EXPECT_EQ(reads_for_each_walk("page_table.kind=inverted page_table.buckets=1", 9), 6);
}

/// Knuth's mean for a successful search with chaining is 1 + a/2, where a is the entries for each bucket.
TEST(HashedTable, ChainsAreAsLongAsTheoryHasThem) {
  EXPECT_NEAR(reads_for_each_walk("page_table.kind=hashed", 8000), 1.5, 0.03);
  EXPECT_NEAR(reads_for_each_walk("page_table.kind=hashed page_table.buckets=2000", 8000), 3, 0.08);
  EXPECT_NEAR(reads_for_each_walk("page_table.kind=inverted", 8000), 2.5, 0.03);
}

TEST(HashedTable, AnInvertedOneHasAnEntryForEachFrameAndEachAlias) {
  const std::string machine = "page_table.kind=inverted memory.frames=100 | pattern=sequential pages=10 references=50 ";
  EXPECT_EQ(system_of(machine + "count=3")["page_table_bytes"], 100 * (20 + 4));
  EXPECT_EQ(system_of(machine + "count=3 share=all io_every=10")["page_table_bytes"], 100 * (20 + 4) + 2 * 10 * 20);
}

TEST(SoftwareTlb, AMissIsKernelTime) {
  const Json system = system_of(
      "tlb.refill=software tlb.refill_cost=30ns page_table.level_latency=10ns tlb.entries=2 os.first_touch=zero "
      "run.warmup=3 | pattern=sequential pages=3 references=103");
  EXPECT_EQ(system["cpu_ns"]["kernel"], 100 * (30 + 4 * 10));
  EXPECT_EQ(system["cpu_ns"]["user"], 100 * 500);
  EXPECT_EQ(system["eat_ns"], 570);
}

TEST(PreloadedTlb, SparesTheRetryItsWalk) {
  const std::string words =
      "page_table.levels=1 page_table.level_latency=100ns | pattern=sequential pages=5 references=5";
  EXPECT_EQ(system_of(words)["eat_parts_ns"]["walk"], 200);
  EXPECT_EQ(system_of("os.preload_tlb=true " + words)["eat_parts_ns"]["walk"], 100);
}

/// A 32-bit space of 8 KiB pages has 524,288 entries. At 100 ns each, that is 52 ms for every switch.
TEST(TableInRegisters, IsLoadedWholeAtEachSwitch) {
  const Json system = system_of(
      "cpu.address_bits=32 memory.page_size=8k page_table.levels=1 page_table.load_cost=100ns os.first_touch=zero "
      "| pattern=sequential pages=1 references=10 count=3");
  EXPECT_EQ(system["cpu_ns"]["kernel"], 3 * 52'428'800);
}

}  // namespace pagelab::test
