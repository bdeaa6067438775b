// Each kernel feature on a case whose answer can be worked by hand.
#include <pagelab/policy.h>

#include "lab/study/children.h"
#include "tests/lab/timed/timed.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"

namespace pagelab::test {
namespace {

std::vector<std::uint64_t> each(const Json& result, const char* field) {
  std::vector<std::uint64_t> values;
  for (const Json& process : result["processes"]) values.push_back(process[field]);
  return values;
}

using testing::ElementsAre;

}  // namespace

TEST(Allocation, QuotasAreFixedEqualOrProportional) {
  const std::string pair =
      "memory.frames=63 run.duration=1s | pattern=uniform pages=10 frames=7 | pattern=uniform pages=127 frames=9";
  EXPECT_THAT(each(timed(pair + " os.allocation=fixed"), "quota"), ElementsAre(7, 9));
  EXPECT_THAT(each(timed(pair + " os.allocation=fixed"), "resident_pages"),
              ElementsAre(testing::Le(7), testing::Le(9)));
  EXPECT_THAT(each(timed(pair + " os.allocation=equal"), "quota"), ElementsAre(31, 31));
  EXPECT_THAT(each(timed(pair + " os.allocation=proportional"), "quota"), ElementsAre(5, 58));
}

TEST(Allocation, ASurvivorInheritsTheFramesOfOneThatExits) {
  const Json result = timed(
      "memory.frames=20 os.allocation=equal | pattern=sequential pages=20 references=10k | pattern=uniform "
      "references=1");
  EXPECT_THAT(each(result, "faults"), ElementsAre(20, 1));
}

TEST(Allocation, AWorkingSetFaultsExactlyWhenAPageWasOutsideItsWindow) {
  const Scratch scratch;
  // Outside a window of 4 at their use: a b c g f, then d b g. The last two are still on the free list.
  const Json system =
      system_of("os.allocation=working-set:window=4 | trace=" + scratch.write("t", "a b a c g a f c g a f d b g"));
  EXPECT_EQ(system["major_faults"], 6);
  EXPECT_EQ(system["minor_faults"], 2);
  EXPECT_EQ(system["reclaims"], 2);
}

TEST(Allocation, AWorkingSetByTimeOrTicksHoldsWhatTheWindowSaw) {
  // A new page every 5 ms of its own time. The run stops just after a tick.
  const std::string scan = "os.first_touch=zero run.duration=1001ms | pattern=sequential pages=1000 repeat=10k";
  EXPECT_EQ(timed(scan + " os.allocation=working-set:ticks=2")["processes"][0]["resident_pages"], 8 + 1);
  EXPECT_EQ(timed(scan + " os.allocation=working-set:window=100ms")["processes"][0]["resident_pages"], 20 + 1);
  EXPECT_EQ(timed(scan + " os.allocation=working-set:window=5ms")["processes"][0]["resident_pages"], 1 + 1);
}

TEST(Allocation, PffShrinksAQuietProcessToItsPagesAndItsBoundsMatter) {
  const std::string loop = "run.duration=3s | pattern=uniform pages=12 os.allocation=pff";
  EXPECT_NEAR(timed(loop)["processes"][0]["quota"], 12, 1);
  EXPECT_EQ(timed(loop + ":lower=0")["processes"][0]["quota"], 128);
  EXPECT_LT(timed(loop + ":lower=5:upper=1e9")["processes"][0]["quota"], 12);
}

TEST(Protection, AnIllegalReferenceKillsThatProcessAndNoOther) {
  const Json result =
      timed("| pattern=sequential references=50 address_space=20KiB | pattern=sequential references=50");
  EXPECT_EQ(result["processes"][0]["state"], "killed");
  EXPECT_EQ(result["processes"][1]["state"], "exited");
  EXPECT_THAT(each(result, "references"), ElementsAre(5, 50));

  const Scratch scratch;
  const std::string trace = "| trace=" + scratch.write("t", "I  00001000,4\n L 00001004,4\n S 00001008,4\n");
  EXPECT_EQ(timed(trace + " share=text")["processes"][0]["state"], "killed");
  EXPECT_EQ(timed(trace)["processes"][0]["state"], "exited");
}

TEST(Protection, ASetUpThatCannotWorkIsRefusedWithItsCause) {
  EXPECT_REFUSED(timed("cpu.address_bits=16 | pattern=sequential references=99"),
                 "page 0x10 of 4 KiB needs an address of 17 bits");
  EXPECT_REFUSED(timed("memory.frames=8 | pattern=uniform references=9 count=2 locked_pages=4"), "8 locked pages");
  EXPECT_REFUSED(timed("os.allocation=fixed | pattern=uniform references=9 count=2 frames=65"), "needs 130 frames");
  EXPECT_REFUSED(timed("os.allocation=fixed | pattern=uniform references=9"), "process.frames");
  EXPECT_REFUSED(timed("| pattern=uniform"), "never ends");
  EXPECT_REFUSED(timed("run.warmup=9 | pattern=uniform references=9"), "during the warm-up");
}

TEST(LoadControl, StarvesNoOneWhereOneProcessCouldKeepTheCpuBusy) {
  for (const std::string disk : {"disk.model=ssd", "disk.latency=1ms", "disk.model=zram"}) {
    const Json system =
        timed(disk +
                  " memory.frames=220 memory.latency=5us os.load_control=lifetime run.warmup=5s run.duration=30s "
                  "| pattern=uniform pages=50 writes=0.3 count=15",
              {})["system"];
    EXPECT_GT(system["cpu_utilization"], 0.8) << disk;
    EXPECT_GT(system["fairness"]["least_share"], 0.5) << disk;
  }
}

/// A tick is always due, and each one wants to rotate.
TEST(LoadControl, LetsAProcessRunBeforeItSuspendsItAgain) {
  const Json system = system_of(
      "memory.frames=8 os.load_control=working-set os.prepage=resident os.swap_interval=0 clock.tick=10us "
      "os.interrupt_cost=12us disk.latency=0 os.request_cost=20ns | pattern=uniform pages=20 count=3 references=100");
  EXPECT_EQ(system["references"], 300);
  EXPECT_GT(system["suspensions_by"]["rotation"], 0);
}

TEST(LoadControl, TellsItsRuleFromTheGuard) {
  const std::string crowd =
      "memory.frames=100 run.duration=60s memory.latency=5us | pattern=uniform pages=22 count=12 os.load_control=";
  EXPECT_EQ(timed(crowd + "pff:upper=1e12:guard=false", {})["system"]["suspensions"], 0);
  const Json guarded = timed(crowd + "pff:upper=1e12", {})["system"]["suspensions_by"];
  EXPECT_EQ(guarded["rule"], 0);
  EXPECT_GT(guarded["guard"], 0);
  const Json ruled = timed(crowd + "lifetime:guard=false", {})["system"]["suspensions_by"];
  EXPECT_GT(ruled["rule"], 0);
  EXPECT_EQ(ruled["guard"], 0);
  EXPECT_GT(ruled["rotation"], 0);
  // A window of one reference always fits, and a PFF quota that may never grow is never refused.
  for (const std::string blind : {"working-set:window=1", "pff"}) {
    const std::string allocation = blind == "pff" ? " os.allocation=pff:upper=1e12:lower=0" : "";
    EXPECT_EQ(timed(crowd + blind + allocation, {})["system"]["suspensions"], 0) << blind;
    EXPECT_GT(timed(crowd + blind + ":guard=true" + allocation, {})["system"]["suspensions_by"]["guard"], 0) << blind;
  }
}

TEST(LoadControl, SuspendsTheOneThatPagesAndNotTheHarmless) {
  const Json result = timed(
      "memory.frames=1000 memory.latency=5us run.duration=60s os.load_control=lifetime "
      "| pattern=sequential pages=100k | pattern=uniform pages=10 count=3 io_every=2000 io_time=40ms");
  EXPECT_THAT(each(result, "suspensions"), ElementsAre(testing::Gt(0), 0, 0, 0));
}

TEST(Optimal, IsAsGoodBesideAnotherProcessAsAlone) {
  const std::string first =
      "os.policy=opt os.allocation=fixed disk.latency=20us | pattern=zipf references=5k frames=9 ";
  EXPECT_EQ(timed(first + "| pattern=uniform references=9k frames=90")["processes"][0]["faults"],
            system_of(first)["faults"]);
}

TEST(Optimal, ReadsNoFurtherThanTheRunGoes) {
  // The whole of this program would take petabytes. 4 pages fill the frames, and the other 96 references go round 5.
  EXPECT_EQ(
      system_of(
          "os.policy=opt memory.frames=4 run.references=100 | pattern=sequential pages=5 references=1e15")["faults"],
      4 + 96 / 4);
}

TEST(Policies, HearOfUsesAndMarksInTheOrderOfTheReferences) {
  /// Writes down what it hears, and tells it by failing when it has to pick.
  struct Diary : Policy {
    std::string heard;
    Needs needs() const override { return {.uses = true, .marks = true}; }
    void on_load(Frame frame, PageId, Arrival) override { heard += " L" + std::to_string(number(frame)); }
    void on_use(Frame frame) override { heard += " U" + std::to_string(number(frame)); }
    void on_mark(Frame frame) override { heard += " M" + std::to_string(number(frame)); }
    void on_remove(Frame) override {}
    std::optional<Frame> pick_victim(std::optional<PageId>) override { throw InputError("heard" + heard + "."); }
  };
  const Scratch scratch;
  const std::string trace = scratch.write("t", "0 1 0 1w 0 0w 1 2");
  EXPECT_REFUSED(run_in_child([&]() -> std::string {
                   register_policy({"diary", "", [](const PolicySetup&) { return std::make_unique<Diary>(); }});
                   return timed_text(resolve(settings_from("os.policy=diary memory.frames=2 | trace=" + trace)), {});
                 }),
                 "heard L0 L1 U0 U1 M1 U0 U0 M0 U1.");
}

TEST(Notes, TellOfKillsAndOfPagesThatComeBackAsZeros) {
  EXPECT_THAT(timed("| pattern=uniform references=99 address_space=4k")["notes"].dump(), testing::HasSubstr("killed"));
  const Json zeros = timed("os.first_touch=zero memory.frames=4 | pattern=sequential pages=5 references=20");
  EXPECT_EQ(zeros["system"]["zero_refills"], 15);
  EXPECT_THAT(zeros["notes"].dump(), testing::HasSubstr("os.first_touch=disk"));
  EXPECT_EQ(timed("| pattern=zipf references=1 | pattern=zipf references=1")["processes"][1]["name"], "zipf (2)");
}

TEST(Progress, EveryProcessEndsWithOneFrameForAll) {
  for (const std::string allocation : {"global", "equal", "proportional", "pff", "working-set"}) {
    EXPECT_EQ(system_of("memory.frames=1 | pattern=uniform writes=0.5 references=40 count=9 os.allocation=" +
                        allocation)["references"],
              360);
  }
}

TEST(Pinning, KernelFramesAndLockedPagesAreOutOfPlay) {
  const std::string loop = "memory.frames=20 | pattern=sequential pages=20 references=200";
  EXPECT_EQ(system_of(loop)["faults"], 20);
  EXPECT_EQ(system_of(loop + " memory.kernel_frames=1")["faults"], 200);
  EXPECT_EQ(system_of(loop + " memory.kernel_frames=1 locked_pages=15")["faults"], 15 + 10 * 5);
}

TEST(Pinning, FramesAreSetAsideOnlyWhileTheirProcessLives) {
  const std::string loop =
      "memory.frames=100 os.allocation=equal | pattern=sequential pages=80 references=8000 "
      "| pattern=sequential pages=1 references=1 locked_pages=50";
  EXPECT_THAT(each(timed(loop), "faults"), ElementsAre(80, 1));
  EXPECT_THAT(each(timed(loop + " start=1h"), "faults"), ElementsAre(80, 1));
}

TEST(Pinning, ACopiedBufferCostsACopyAndMayFaultAgain) {
  const std::string input =
      "os.copy_cost=1us | pattern=sequential pages=1 writes=1 references=31 io_every=10 io_time=1s";
  EXPECT_EQ(system_of(input)["cpu_ns"]["kernel"], 0);
  EXPECT_EQ(system_of(input + " os.io_buffers=copy")["cpu_ns"]["kernel"], 3000);
  EXPECT_EQ(
      system_of(input + " os.io_buffers=copy memory.frames=2 | pattern=sequential references=1000")["buffer_faults"],
      3);
}

TEST(Cleaning, ZeroFilledFirstTouchesAreMinorAndReadNothing) {
  const Json system = system_of(
      "os.first_touch=zero os.copy_cost=1us memory.frames=4 | pattern=sequential pages=5 writes=1 references=10");
  EXPECT_EQ(system["minor_faults"], 5);
  EXPECT_EQ(system["disk_reads"], 5);
  EXPECT_EQ(system["cpu_ns"]["kernel"], 5000);
}

TEST(Cleaning, TheDaemonWritesInClusters) {
  // From the 97th page on, each 16th leaves 3 frames free, and the daemon evicts up to 19.
  const std::string scan =
      "memory.frames=100 os.first_touch=zero os.free_low=4 os.free_high=19 "
      "| pattern=sequential pages=200 writes=1 references=200";
  EXPECT_EQ(system_of(scan)["disk_writes"], 7 * 16);
  EXPECT_EQ(system_of(scan)["disk_requests"], 7);
  EXPECT_EQ(system_of(scan + " os.cluster=4")["disk_requests"], 28);
}

TEST(Sharing, ASharedPageIsReadOnce) {
  const std::string family = "memory.frames=500 | pattern=sequential pages=50 text_pages=10 references=1000 count=4";
  EXPECT_EQ(system_of(family)["disk_reads"], 200);
  EXPECT_EQ(system_of(family + " share=text")["disk_reads"], 10 + 4 * 40);
  EXPECT_EQ(system_of(family + " share=all")["disk_reads"], 50);
  EXPECT_EQ(system_of(family + " share=all writes=1")["disk_reads"], 50);
}

TEST(Sharing, AllButTheLastWriterCopy) {
  const Json system =
      system_of("memory.frames=500 | pattern=sequential pages=50 writes=1 references=100 count=4 share=copy-on-write");
  EXPECT_EQ(system["disk_reads"], 50);
  EXPECT_EQ(system["cow_copies"], 3 * 50);
  EXPECT_EQ(system["faults"], 4 * 50);
}

TEST(SoftwareBits, GiveTheSameFaultsAtThePriceOfTraps) {
  const std::string run =
      "os.policy=clock os.fault_cost=1us memory.frames=20 | pattern=zipf writes=0.2 references=3000";
  const Json hardware = system_of(run);
  const Json software = system_of(run + " page_table.rm_bits=software");
  EXPECT_EQ(software["faults"], hardware["faults"]);
  EXPECT_EQ(software["disk_writes"], hardware["disk_writes"]);
  EXPECT_EQ(hardware["rm_traps"], 0);
  EXPECT_GT(software["rm_traps"], 0);
  EXPECT_EQ(software["time_ns"].get<std::int64_t>() - hardware["time_ns"].get<std::int64_t>(),
            1000 * software["rm_traps"].get<int>());
}

TEST(Asids, SpareTheFlushUntilTheyRunOut) {
  const std::string trio = "os.first_touch=zero | pattern=sequential pages=4 references=400k count=3";
  EXPECT_EQ(system_of(trio + " tlb.asids=3")["tlb_misses"], 3 * 4);
  EXPECT_EQ(system_of(trio + " tlb.asids=2")["tlb_flushes"], 30 - 2);
  EXPECT_EQ(system_of(trio)["tlb_misses"], 30 * 4);
}

TEST(Zram, IsKernelTimeWithNoQueue) {
  const Json system = system_of(
      "disk.model=zram disk.read_latency=2us disk.write_latency=5us memory.frames=1 "
      "| pattern=sequential writes=1 references=10");
  EXPECT_EQ(system["cpu_ns"], Json({{"user", 5000}, {"kernel", 10 * 2000 + 9 * 5000}, {"idle", 0}}));
  EXPECT_EQ(system["disk_utilization"], 0);
}

TEST(Scanning, CostsEachPageThatClockExamines) {
  // The fifth page finds four R bits set, and takes the fifth that it looks at.
  EXPECT_EQ(
      system_of(
          "os.policy=clock os.scan_cost=1us memory.frames=4 | pattern=sequential references=5")["cpu_ns"]["kernel"],
      5000);
}

TEST(Prefetching, CostsDiskTime) {
  const Json system = system_of("os.prefetch=next:pages=3 | pattern=sequential references=40");
  EXPECT_EQ(system["faults"], 10);
  EXPECT_EQ(system["prefetches_used"], 30);
  EXPECT_EQ(system["time_ns"], 40 * 10'000'500);
}

TEST(Prefetching, KeepsItsClustersBehindDirtyVictims) {
  // Each fault reads eight pages in one request. Once the 64 frames are full, it first writes eight in another.
  const Json system = system_of(
      "os.prefetch=next:pages=7 disk.model=hdd memory.frames=64 | pattern=sequential pages=800 writes=1 "
      "references=800");
  EXPECT_EQ(system["disk_writes"], 800 - 64);
  EXPECT_EQ(system["disk_requests"], 800 / 8 + (800 - 64) / 8);
}

TEST(Workload, ProcessesStartLateLoopAndSplitById) {
  const Scratch scratch;
  EXPECT_EQ(system_of("| pattern=uniform references=1 start=1s")["time_ns"], 1'010'000'500);
  EXPECT_EQ(system_of("| loop=true references=10k trace=" + scratch.write("t", "1 2 3"))["references"], 10'000);
  const Json mixed = timed("| trace=" + scratch.write("ids.csv", "pid,page\n7,1\n9,1\n7,2\n7,1\n"));
  EXPECT_THAT(each(mixed, "faults"), ElementsAre(2, 1));
  EXPECT_EQ(mixed["processes"][1]["name"], "ids:9");
}

TEST(Workload, TwoRealProcessesInOneTraceGiveThePublishedCounts) {
  SKIP_WITHOUT_PUBLIC_TRACES();
  const Json system =
      timed("os.allocation=fixed | frames=8 trace=" + public_trace("formats/two-processes.trace.xz"), {})["system"];
  EXPECT_EQ(system["faults"], 19'558);
  EXPECT_EQ(system["disk_writes"], 7'507);
}

}  // namespace pagelab::test
