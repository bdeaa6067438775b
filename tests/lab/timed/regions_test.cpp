// Regions and forks, on cases whose answers can be worked by hand.
#include "tests/lab/timed/events.h"

namespace pagelab::test {

TEST(Fork, CopiesOnlyWhatIsStoredToWhileItIsShared) {
  const Json result = run_events("1 map 0x10000 16K\n" + touch("1 W", 0x10000, 4) + "1 fork 2\n1 wait 2\n" +
                                 touch("1 W", 0x10000, 4) + touch("2 R", 0x10000, 4) + touch("2 W", 0x10000, 2));
  const Json& parent = result["processes"][0];
  const Json& child = result["processes"][1];
  EXPECT_EQ(child["faults"], 2);  // its loads find the parent's pages mapped
  EXPECT_EQ(child["cow_copies"], 2);
  EXPECT_EQ(parent["faults"], 8);  // four zero fills, and four stores that find it the only user again
  EXPECT_EQ(parent["cow_copies"], 0);
  EXPECT_EQ(parent["forks"], 1);
  EXPECT_EQ(parent["wait_ns"]["child"], child["time_ns"]);
  EXPECT_EQ(result["system"]["peak_frames"], 6);
}

TEST(Fork, SharesAPageThatIsInSwapAndReadsItOnce) {
  // Page 0 is written when page 2 comes. The child reads it back, and the parent then finds it in memory.
  const Json system = system_of_events(
      "1 map 0x10000 12K\n" + touch("1 W", 0x10000, 3) + "1 fork 2\n1 wait 2\n1 R 0x10000\n2 R 0x10000\n",
      "memory.frames=2");
  EXPECT_EQ(system["swap_reads"], 1);
  EXPECT_EQ(system["major_faults"], 1);
  EXPECT_EQ(system["minor_faults"], 4);
}

TEST(Fork, CopiesInASingleFrame) {
  const Json system =
      system_of_events("1 W 0x1000\n1 fork 2\n1 W 0x1000\n1 wait 2\n1 R 0x1000\n2 W 0x1000\n", "memory.frames=1");
  EXPECT_EQ(system["references"], 4);
  EXPECT_EQ(system["cow_copies"], 1);
}

TEST(Fork, LeavesASharedRegionShared) {
  const Json system = system_of_events("1 map 0x10000 4K shared\n1 fork 2\n1 wait 2\n1 R 0x10000\n2 W 0x10000\n");
  EXPECT_EQ(system["zero_fills"], 1);
  EXPECT_EQ(system["cow_copies"], 0);
}

TEST(Fork, EachCopyOfATraceForksItsOwnChild) {
  const Json result = run_events("1 W 0x1000\n1 fork 2\n1 wait 2\n2 W 0x1000\n", "count=3");
  ASSERT_EQ(result["processes"].size(), 6U);
  for (std::size_t child = 3; child < 6; ++child) EXPECT_EQ(result["processes"][child]["cow_copies"], 1);
}

TEST(Fork, ALoopingParentForksItsChildAgain) {
  const Json result = run_events("1 map 0x1000 4K\n1 W 0x1000\n1 fork 2\n2 W 0x1000\n2 R 0x1000\n1 wait 2\n",
                                 "loop=true run.references=30");
  EXPECT_EQ(result["processes"][0]["references"], 10);
  EXPECT_EQ(result["processes"][1]["cow_copies"], 10);
}

TEST(Fork, AChildThatIsNeverForkedNeverStarts) {
  const Json result = run_events("1 map 0x1000 4K\n1 R 0x9000\n1 fork 2\n2 R 0x1000\n");
  EXPECT_EQ(result["processes"][0]["state"], "killed");
  EXPECT_EQ(result["processes"][1]["state"], "not-started");
}

TEST(Regions, UnmappingFreesFramesAndWritesNothing) {
  const std::string first = "1 map 0x10000 32K\n" + touch("1 W", 0x10000, 8);
  const Json system = system_of_events(first + "1 unmap 0x10000 32K\n1 map 0x80000 32K\n" + touch("1 W", 0x80000, 8),
                                       "memory.frames=8");
  EXPECT_EQ(system["evictions"], 0);
  EXPECT_EQ(system["disk_writes"], 0);
  const std::string with_hole = first + "1 unmap 0x12000 8K\n";
  EXPECT_EQ(system_of_events(with_hole + "1 R 0x11000\n1 R 0x14000\n")["faults"], 8);
  EXPECT_EQ(system_of_events(with_hole + "1 R 0x13000\n")["killed"], 1);
  EXPECT_EQ(system_of_events(first + "1 exec\n1 R 0x10000\n")["killed"], 1);
}

TEST(Regions, ADiscardedPageComesBackAsZeros) {
  const Json system = system_of_events("1 map 0x10000 8K\n" + touch("1 W", 0x10000, 2) + "1 discard 0x10000 4K\n" +
                                       touch("1 R", 0x10000, 2));
  EXPECT_EQ(system["zero_fills"], 3);
  EXPECT_EQ(system["killed"], 0);
}

TEST(Regions, ARemapMovesPagesInMemoryAndInSwap) {
  const std::string moved = "1 map 0x10000 12K\n" + touch("1 W", 0x10000, 3) + "1 remap 0x10000 12K 0x80000\n";
  EXPECT_EQ(system_of_events(moved + touch("1 R", 0x80000, 3))["faults"], 3);
  EXPECT_EQ(system_of_events(moved + "1 R 0x80000\n", "memory.frames=2")["swap_reads"], 1);
  EXPECT_EQ(system_of_events(moved + "1 R 0x10000\n")["killed"], 1);
}

TEST(Regions, ALargePageStaysWhilePartOfItIsMapped) {
  const std::string lines = "1 map 0x10000 4K\n1 map 0x11000 4K\n1 W 0x11000\n1 unmap 0x10000 4K\n1 R 0x11000\n";
  const Json system = system_of_events(lines, "memory.page_size=16k");
  EXPECT_EQ(system["killed"], 0);
  EXPECT_EQ(system["faults"], 1);
}

TEST(Regions, ShareTakesThePlaceOfATracesOwnCalls) {
  const std::string lines = "1 map 0x10000 4K\n1 R 0x10000\n";
  EXPECT_EQ(system_of_events(lines, "count=3")["zero_fills"], 3);
  EXPECT_EQ(system_of_events(lines + "1 compute 1\n", "count=3 share=all os.quantum=0")["zero_fills"], 1);
}

TEST(Compute, TakesItsInstructionsTimeAndCanBePreempted) {
  const Json result =
      run_events("1 compute 3000000\n2 compute 1000000\n", "cpu.instruction_time=1ns clock.tick=1ms os.quantum=1ms");
  EXPECT_EQ(result["system"]["instructions"], 4'000'000);
  EXPECT_EQ(result["processes"][0]["time_ns"], 4'000'000);
  EXPECT_LE(result["processes"][1]["wait_ns"]["ready"], 2'000'000);
}

TEST(Condensed, AReferenceStandsForItsWeight) {
  const Json system =
      system_of_events("1 R 0x1000 references=10 instructions=7\n1 W 0x2000 references=5 instructions=1\n",
                       "cpu.instruction_time=3ns memory.latency=100ns");
  EXPECT_EQ(system["references"], 15);
  EXPECT_EQ(system["instructions"], 8);
  EXPECT_EQ(system["time_ns"], 15 * 100 + 8 * 3);
}

TEST(CpuTime, PricesATraceToMatch) {
  const std::string lines =
      "1 R 0x1000 references=1000 instructions=400\n1 W 0x2000 references=1000 instructions=600\n";
  const std::string machine = "memory.latency=10ns cpu.instruction_time=1ns os.fault_cost=1us ";
  EXPECT_EQ(system_of_events(lines, machine)["time_ns"], 23'000);
  EXPECT_EQ(system_of_events(lines, machine + "cpu_time=50us")["time_ns"], 50'000);
  const Scratch scratch;  // faster than the machine's accesses allow, so those are priced too
  EXPECT_EQ(system_of("os.first_touch=zero " + machine +
                      "| cpu_time=6us trace=" + scratch.write("t.events", lines))["time_ns"],
            6000);
}

TEST(Calls, EachCostsItsPrice) {
  EXPECT_EQ(
      system_of_events("1 map 0x1000 4K\n1 unmap 0x1000 4K\n1 compute 5\n1 exit\n", "os.call_cost=2us")["time_ns"],
      6000);
}

}  // namespace pagelab::test
