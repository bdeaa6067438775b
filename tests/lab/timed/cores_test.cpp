// Several cores and threads, against hand-worked timelines and queueing theory.
#include "base/errors.h"
#include "tests/lab/timed/events.h"

namespace pagelab::test {

using testing::ElementsAre;

TEST(Cores, DivideWorkThatNeverWaits) {
  for (const std::string scheduler : {"round-robin", "fair"}) {
    const Json result = timed("cpu.cores=4 os.first_touch=zero os.scheduler=" + scheduler +
                              " | pattern=sequential pages=4 count=3 references=1000");
    EXPECT_EQ(result["system"]["time_ns"], 1000 * 500);
    EXPECT_EQ(result["system"]["cpu_utilization"], 0.75);
    std::vector<int> references;
    for (const Json& core : result["cores"]) references.push_back(core["references"]);
    EXPECT_THAT(references, ElementsAre(1000, 1000, 1000, 0));
  }
}

TEST(Cores, AProcessReturnsToItsLastCore) {
  for (const std::string scheduler : {"round-robin", "fair"}) {
    const Json system = system_of("cpu.cores=4 os.first_touch=zero os.scheduler=" + scheduler +
                                  " | pattern=sequential pages=4 count=3 references=1000 io_every=7 io_time=3us"
                                  " | pattern=sequential pages=4 references=1000 io_every=11 io_time=5us");
    EXPECT_EQ(system["migrations"], 0);
    EXPECT_EQ(system["tlb_misses"], 16);
  }
}

TEST(Cores, BothSchedulersShareTwoAmongThree) {
  for (const std::string scheduler : {"round-robin", "fair"}) {
    const Json system = system_of(
        "cpu.cores=2 os.first_touch=zero clock.tick=100us os.quantum=200us run.duration=20ms "
        "os.scheduler=" +
        scheduler + " | pattern=sequential pages=4 count=3");
    EXPECT_GT(system["cpu_utilization"], 0.999) << scheduler;
    EXPECT_GT(system["fairness"]["least_share"], 0.95) << scheduler;
  }
}

/// Three faults at time 0 are served one after another, so the second waits for 1 us and the third for 2 us.
TEST(Cores, TakeTheKernelsLockInTurn) {
  const Json system = system_of(
      "cpu.cores=3 os.first_touch=zero os.fault_cost=1us | pattern=sequential pages=1 count=3 references=100");
  EXPECT_EQ(system["lock_wait_ns"], 3000);
  EXPECT_EQ(system["cpu_ns"]["kernel"], 6000);
  EXPECT_EQ(system["time_ns"], 3000 + 100 * 500);
}

/// A closed network of the cores and the disk. A process computes for a mean of 169 / 3 references between two faults.
TEST(QueueingTheory, HoldsOnSeveralCores) {
  constexpr int kProcesses = 6;
  constexpr int kCores = 2;
  const Json system = timed(
      "cpu.cores=2 memory.frames=996 disk.model=exponential disk.latency=20us os.policy=random "
      "os.allocation=equal run.warmup=50k run.references=2M memory.latency=1us "
      "| pattern=uniform pages=169 count=6",
      {})["system"];
  const double ratio = 169.0 / 3 / 20;
  double weight = 1;
  double weights = 1;
  double busy = 0;
  for (int computing = 1; computing <= kProcesses; ++computing) {
    weight *= ratio / std::min(computing, kCores);
    weights += weight;
    busy += weight * std::min(computing, kCores) / kCores;
  }
  EXPECT_NEAR(system["cpu_utilization"], busy / weights, 0.01);
}

TEST(Threads, ShareTheirPagesAndDivideTheReferences) {
  const Json result = timed("cpu.cores=4 | pattern=sequential pages=10 threads=4 references=1002");
  const Json& process = result["processes"][0];
  EXPECT_EQ(process["references"], 1002);
  EXPECT_EQ(process["disk_reads"], 10);
  EXPECT_EQ(process["major_faults"], 40);  // all four wait for each read
  EXPECT_EQ(process["time_ns"], result["system"]["time_ns"]);
  EXPECT_EQ(process["state"], "exited");
}

TEST(Threads, OfOneProcessKeepTheTlbAcrossASwitch) {
  const Json system = system_of(
      "os.first_touch=zero clock.tick=10us os.quantum=0 | pattern=sequential pages=4 threads=2 references=1000");
  EXPECT_GT(system["context_switches"], 40);
  EXPECT_EQ(system["tlb_misses"], 4);
}

TEST(Threads, EachHasItsOwnNextReference) {
  const Json system =
      system_of("cpu.cores=2 os.prefetch=next:pages=1 | pattern=sequential pages=10 threads=2 references=20");
  EXPECT_EQ(system["prefetches"], 5);
  EXPECT_EQ(system["prefetches_used_next"], 5);
}

TEST(Threads, AllDieIfOneIsKilled) {
  const Json result = timed("cpu.cores=2 | pattern=uniform pages=100 address_space=396k threads=3 references=1M");
  EXPECT_EQ(result["processes"][0]["state"], "killed");
  EXPECT_LT(result["system"]["references"], 1000);
}

/// Two threads go round three pages in two frames together. Each victim is in the other's TLB.
TEST(Shootdown, CostsBothEndsAndOnlyCoresThatMayHoldTheEntry) {
  const std::string machine = "memory.frames=2 os.ipi_cost=3us os.first_touch=zero cpu.cores=4 ";
  const Json alone = system_of(machine + "| pattern=sequential pages=3 references=30");
  EXPECT_EQ(alone["evictions"], 28);
  EXPECT_EQ(alone["shootdowns"], 0);

  const Json both = system_of(machine + "| pattern=sequential pages=3 references=60 threads=2");
  const int shootdowns = both["shootdowns"];
  EXPECT_EQ(shootdowns, both["evictions"].get<int>() + 1);  // and one for all the pages at the exit
  EXPECT_EQ(both["shootdown_interrupts"], shootdowns);
  EXPECT_EQ(both["shootdown_ns"], 2 * 3000 * shootdowns);
  EXPECT_EQ(both["cpu_ns"]["kernel"], both["shootdown_ns"].get<int>() + both["lock_wait_ns"].get<int>());
}

TEST(Shootdown, TakesAWholeBatchOfVictimsAtOnce) {
  const Json system = system_of(
      "memory.frames=64 os.reclaim_batch=8 os.first_touch=zero cpu.cores=2 "
      "| pattern=sequential pages=100 references=2000 threads=2");
  EXPECT_EQ(system["shootdowns"], system["evictions"].get<int>() / 8 + 1);
}

/// A switch outlasts a tick, and every tick rotates the processes.
TEST(Cores, AResumedProcessRunsBeforeItIsSuspendedAgain) {
  const Json system = system_of(
      "cpu.cores=2 memory.frames=12 clock.tick=10us disk.latency=0 os.load_control=working-set os.prepage=resident "
      "os.allocation=working-set:window=30us os.quantum=0 os.switch_cost=12us os.cluster=1 os.swap_interval=0 "
      "| count=4 references=590 pages=21 pattern=uniform io_every=36 io_time=725us share=copy-on-write writes=0.3");
  EXPECT_EQ(system["references"], 4 * 590);
}

TEST(Cores, ComputeSideBySide) {
  const Json system =
      system_of_events("1 compute 1000000\n2 compute 1000000\n", "cpu.cores=2 cpu.instruction_time=1ns");
  EXPECT_EQ(system["time_ns"], 1'000'000);
  EXPECT_EQ(system["instructions"], 2'000'000);
}

TEST(Cores, ShortenTheLongestRunSoThatSumsFit) {
  EXPECT_THAT([] { timed("cpu.cores=4 | pattern=uniform references=1 start=720h"); },
              testing::ThrowsMessage<RunError>(testing::HasSubstr("100 days, summed over 4 cores")));
}

TEST(Threads, MakeOptAnEstimateOnlyWhereTheyExist) {
  const auto notes = [](const std::string& process) {
    return timed("os.policy=opt | threads=2 references=10 " + process)["notes"].dump();
  };
  EXPECT_THAT(notes("pattern=uniform"), testing::HasSubstr("only an estimate"));
  EXPECT_THAT(notes("refs=1,2,3"), testing::Not(testing::HasSubstr("only an estimate")));
}

}  // namespace pagelab::test
