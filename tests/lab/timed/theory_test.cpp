// The timed machine against closed forms, queueing theory and hand-worked timelines.
#include <fmt/format.h>
#include <pagelab/error.h>

#include "tests/lab/timed/timed.h"
#include "tests/support/files.h"

namespace pagelab::test {

TEST(ClosedForm, OneProcessTakesItsReferencesPlusItsTransfers) {
  // A loop of 10 dirty pages in 9 frames faults every time under LRU, and writes all but the last 9.
  const Json system = system_of("memory.frames=9 | pattern=sequential pages=10 writes=1 references=1000");
  EXPECT_EQ(system["major_faults"], 1000);
  EXPECT_EQ(system["disk_writes"], 991);
  EXPECT_EQ(system["time_ns"], 1000 * 500 + 1991 * 10'000'000LL);
  EXPECT_EQ(system["eat_parts_ns"]["disk_queue"], 0);
  EXPECT_DOUBLE_EQ(system["eat_ns"], 500 + 1.991 * 10'000'000);
}

TEST(ClosedForm, HoldsOnAPublicTrace) {
  SKIP_WITHOUT_PUBLIC_TRACES();
  const Json system = timed("memory.frames=8 | trace=" + public_trace("memsim/gcc.trace.xz"), {})["system"];
  EXPECT_EQ(system["faults"], 171'186);
  EXPECT_EQ(system["disk_writes"], 23'983);
  EXPECT_EQ(system["time_ns"], 1'952'190'000'000);
}

TEST(ClosedForm, OneFaultInAThousandMakesMemory21TimesSlower) {
  const Json system = system_of("memory.frames=1 | pattern=sequential pages=2 repeat=1000 references=100k");
  EXPECT_DOUBLE_EQ(system["eat_ns"], 10'500);
  EXPECT_DOUBLE_EQ(system["textbook"]["eat_ns"], 0.999 * 500 + 0.001 * 10e6);
}

TEST(ClosedForm, TlbHitRatiosGiveTheTextbookAccessTimes) {
  for (const auto& [repeat, nanoseconds] : {std::pair{5, 125}, {50, 107}}) {
    const Json system = system_of(fmt::format(
        "tlb.entries=1 tlb.latency=5ns memory.latency=100ns page_table.levels=1 page_table.level_latency=100ns "
        "run.warmup=1000 run.references=1000 | pattern=sequential pages=2 repeat={}",
        repeat));
    EXPECT_DOUBLE_EQ(system["eat_ns"], nanoseconds);
    EXPECT_EQ(system["tlb_misses"], 1000 / repeat);
  }
}

TEST(ClosedForm, EveryAttemptIsChargedAndTheReferenceCountsOnce) {
  // Attempt: 7 + 5 + one level 70. Trap 3000, read 10 ms, interrupt 1000. Retry: 7 + 5 + four levels 280 + 500.
  const Json system = system_of(
      "cpu.cycle=7ns cpu.instruction_time=1cycles tlb.latency=5ns page_table.level_latency=70ns os.fault_cost=3us "
      "os.interrupt_cost=1us | pattern=sequential references=1");
  EXPECT_EQ(system["cpu_ns"], Json({{"user", 874}, {"kernel", 4000}, {"idle", 10'000'000}}));
  EXPECT_EQ(
      system["eat_parts_ns"],
      Json({{"tlb", 10}, {"walk", 350}, {"memory", 500}, {"kernel", 4000}, {"disk_queue", 0}, {"disk_service", 1e7}}));
  EXPECT_EQ(system["tlb_misses"], 1);
  EXPECT_EQ(system["instructions"], 1);
}

TEST(ClosedForm, TheSecondOfTwoFaultsWaitsInTheQueue) {
  const Json result = timed("| pattern=sequential references=1 count=2");
  EXPECT_EQ(result["system"]["time_ns"], 20'000'500);
  EXPECT_EQ(result["processes"][0]["eat_parts_ns"]["disk_queue"], 0);
  EXPECT_EQ(result["processes"][1]["eat_parts_ns"]["disk_queue"], 1e7);
}

TEST(ClosedForm, RoundRobinSwitchesAtEachQuantum) {
  // 100 ms of work each, in turns of 20 or of 50 ms.
  const std::string pair = "os.first_touch=zero clock.tick=10ms | pattern=sequential pages=1 references=200k count=2";
  EXPECT_EQ(system_of(pair)["context_switches"], 9);
  EXPECT_EQ(system_of(pair + " os.quantum=50ms")["context_switches"], 3);
  EXPECT_EQ(system_of(pair + " os.quantum=1s os.switch_cost=2us")["cpu_ns"]["kernel"], 2000);
}

TEST(ClosedForm, AnIdleMachinePaysForEveryTickWithoutSimulatingThem) {
  // 86,400 million ticks, and the device's own interrupt.
  const Json system = system_of(
      "os.first_touch=zero os.policy=aging clock.tick=1us os.interrupt_cost=100ns memory.latency=1ns "
      "| pattern=sequential pages=1 references=2 io_every=1 io_time=24h");
  EXPECT_EQ(system["cpu_ns"]["kernel"], 86'400'000'001 * 100);
}

TEST(ClosedForm, TimeEndsInAnErrorAndDoesNotWrap) {
  EXPECT_THAT([] { timed("| pattern=uniform references=200 io_every=1 io_time=24h"); },
              testing::ThrowsMessage<RunError>(testing::HasSubstr("100 days")));
}

TEST(QueueingTheory, UtilizationIsThatOfTheMachineRepairModel) {
  for (const auto& [count, frames] : {std::pair{1, 95}, {4, 95}, {4, 90}, {8, 98}}) {
    const double r = 0.5 / (1 - frames / 100.0) / 25;
    double sum = 0;
    for (int k = 0; k <= count; ++k) sum += std::pow(r, k);
    const std::string words = fmt::format(
        "memory.frames={} os.allocation=equal disk.model=exponential disk.latency=25us run.warmup=50k "
        "run.references=2M "
        "| pattern=uniform pages=100 count={}",
        count * frames, count);
    EXPECT_NEAR(timed(words, {})["system"]["cpu_utilization"], 1 - 1 / sum, 0.01) << words;
  }
}

}  // namespace pagelab::test
