// Each shipped scenario teaches what docs/experiments.md says that it does.
#include "tests/cli/timed/commands.h"

namespace pagelab::test {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Gt;
using testing::Lt;

TEST(Lesson, TheBuiltInStudyRisesPeaksAndCollapses) {
  EXPECT_THAT(column_of("thrash --processes 1,3,8,16", "/cpu_utilization"),
              ElementsAre(Lt(0.25), DoubleNear(0.55, 0.1), Gt(0.9), Lt(0.2)));
}

TEST(Lesson, LocalAllocationShieldsAProcessFromAScan) {
  EXPECT_GT(json_of("run local-vs-global")["processes"][0]["faults"], 500);
  EXPECT_EQ(json_of("run local-vs-global --set os.allocation=equal")["processes"][0]["faults"], 0);
}

TEST(Lesson, PffFollowsThePhases) {
  const Json result = json_of("run pff-phases");
  std::vector<int> quotas;
  for (const Json& interval : result["intervals"]) quotas.push_back(interval["processes"]["quota"][0]);
  int rises = 0;
  for (std::size_t i = 1; i < quotas.size(); ++i) rises += quotas[i - 1] <= 50 && quotas[i] > 50 ? 1 : 0;
  EXPECT_GE(rises, 4);
  std::ranges::sort(quotas);
  EXPECT_NEAR(quotas[quotas.size() / 2], 30, 1);
  EXPECT_GT(quotas.back(), 55);
}

TEST(Lesson, EveryControllerCuresThrashingAndStarvesNoOne) {
  EXPECT_LT(json_of("run load-control --set os.load_control=none")["system"]["cpu_utilization"], 0.01);
  for (const std::string kernel : {"working-set", "working-set --set os.allocation=working-set",
                                   "pff --set os.allocation=pff", "pff", "lifetime", "disk-busy"}) {
    const Json system = json_of("run load-control --set memory.latency=2us --set os.load_control=" + kernel)["system"];
    EXPECT_GT(system["cpu_utilization"], 0.8) << kernel;
    EXPECT_GT(system["fairness"]["least_share"], 0.5) << kernel;
  }
}

TEST(Lesson, EachRuleWorksWithoutTheGuard) {
  for (const std::string rule : {"working-set", "pff", "lifetime", "disk-busy"}) {
    const Json system =
        json_of("run load-control --set memory.latency=2us --set run.warmup=0 --set os.load_control=" + rule +
                ":guard=false")["system"];
    EXPECT_GT(system["suspensions_by"]["rule"], 0) << rule;
    EXPECT_EQ(system["suspensions_by"]["guard"], 0) << rule;
    EXPECT_GT(system["cpu_utilization"], 0.7) << rule;
  }
}

TEST(Lesson, TheDaemonSavesTimeAndNotFaults) {
  EXPECT_THAT(column_of("sweep daemon --vary os.free_low=0,8", "/faults"), ElementsAre(2000, 2000));
  EXPECT_THAT(column_of("sweep daemon --vary os.free_low=0,8", "/time_ns"), ElementsAre(43e9, Lt(28e9)));
}

TEST(Lesson, PrepagingSparesAResumedProcessItsFaults) {
  EXPECT_THAT(
      column_of("sweep prepaging --vary os.prepage=none,working-set,resident --set memory.latency=5us", "/faults"),
      ElementsAre(DoubleNear(15 * 80, 5), 0, 0));
}

TEST(Lesson, AnUnpinnedBufferIsCaught) {
  const Finished unsafe = run_pagelab(words_of("run unpinned-buffer --check"));
  EXPECT_EQ(unsafe.status, 1);
  EXPECT_THAT(unsafe.err, testing::HasSubstr("set os.io_buffers to pin or copy"));
  EXPECT_THAT(column_of("sweep unpinned-buffer --check --vary os.io_buffers=pin,copy", "/references"),
              ElementsAre(1100, 1100));
  EXPECT_EQ(run_pagelab(words_of("run unpinned-buffer")).status, 0);
}

TEST(Lesson, SharedTextLetsEightEditorsFit) {
  EXPECT_THAT(column_of("sweep shared-editor --vary process.share=none,text", "/cpu_utilization"),
              ElementsAre(Lt(0.01), 1));
}

TEST(Lesson, AccessTimeRisesBeyondTheTlbsReach) {
  // 105 ns, and four levels of 100 ns for the share of pages that 64 entries do not hold.
  EXPECT_THAT(column_of("sweep tlb-reach --vary process.pages=64,128,256", "/eat_ns"),
              ElementsAre(105, DoubleNear(305, 2), DoubleNear(405, 2)));
}

TEST(Lesson, TheBestPageSizeLiesBetweenTheExtremes) {
  const std::vector<double> faults = column_of("sweep page-size --vary memory.page_size=256,4k,64k", "/faults");
  EXPECT_GT(std::min(faults[0], faults[2]), 3 * faults[1]);
}

TEST(Lesson, ColumnOrderFaultsOnEveryElement) {
  EXPECT_THAT(column_of("sweep row-vs-column --vary process.order=row,column", "/faults"), ElementsAre(128, 128 * 128));
}

TEST(Lesson, FlashTakesTheDisksFaultsFasterAndZramIsFasterStill) {
  const Json rows = json_of("sweep disk-vs-flash --vary preset=desktop-hdd,laptop-nvme,phone-zram")["rows"];
  const std::vector<double> faults = field_of(rows, "/major_faults");
  const std::vector<double> times = field_of(rows, "/eat_ns");
  EXPECT_NEAR(faults[1] / faults[0], 1, 0.1);
  EXPECT_GT(times[0], 20 * times[1]);
  EXPECT_GT(times[1], times[2]);
}

TEST(Lesson, TheShippedProgramsRunTogetherUnderTheCheck) {
  const Json result = json_of("run real-programs --check --set process.references=300k --frames 128");
  EXPECT_EQ(result["processes"].size(), 4U);
  EXPECT_EQ(result["system"]["references"], 1'200'000);
}

TEST(Lesson, ARealProgramFallsOffACliffAndLoadControlCatchesIt) {
  SKIP_WITHOUT_PUBLIC_TRACES();
  const std::string gcc = "thrash " + public_trace("ucsd/gcc.trace.gz") + " --frames 1000 ";
  const Json study = json_of(gcc + "--processes 3,4");
  EXPECT_EQ(study["knee"], 3);
  EXPECT_GT(study["rows"][0]["cpu_utilization"], 0.95);
  EXPECT_LT(study["rows"][1]["cpu_utilization"], 0.15);
  EXPECT_THAT(
      column_of(gcc + "--processes 9 --set os.load_control=lifetime --set run.warmup=60s --set run.duration=30s",
                "/cpu_utilization"),
      ElementsAre(Gt(0.8)));
}

TEST(Lesson, AForkCopiesOnlyThePagesThatChange) {
  const Json result = json_of("run fork --check");
  EXPECT_EQ(result["system"]["cow_copies"], 2);
  EXPECT_EQ(result["system"]["peak_frames"], 10);
  EXPECT_EQ(result["processes"][2]["faults"], 1);
}

TEST(Lesson, ReadPaysInCopiesAndMmapInFaults) {
  const auto kernel_times = [](const std::string& more) {
    const Json processes = json_of("run read-vs-mmap --set os.files=cached " + more)["processes"];
    return std::vector<int>{processes[0]["cpu_ns"]["kernel"], processes[1]["cpu_ns"]["kernel"]};
  };
  // Five calls, sixteen copies and four faults with zero fills, against one call and sixteen faults or one.
  EXPECT_THAT(kernel_times(""), ElementsAre(33'000, 33'000));
  EXPECT_THAT(kernel_times("--set os.fault_around=16"), ElementsAre(33'000, 3000));
  const Json cold = json_of("run read-vs-mmap")["processes"];
  EXPECT_EQ(cold[0]["major_faults"], 0);
  EXPECT_EQ(cold[1]["major_faults"], 16);
  EXPECT_LT(cold[0]["disk_requests"], 5);
}

TEST(Lesson, ALibraryIsReadOnceForAllItsUsers) {
  EXPECT_THAT(column_of("sweep shared-library --vary process.count=1,8", "/file_reads"), ElementsAre(13, 13));
  EXPECT_THAT(column_of("sweep shared-library --vary process.count=1,8", "/cow_copies"), ElementsAre(1, 8));
}

TEST(Lesson, AScanPushesOutAWorkingSetUnlessThePolicyResistsIt) {
  EXPECT_THAT(column_of("sweep file-scan --vary os.policy=lru,arc", "/major_faults"), ElementsAre(Gt(100), 0));
}

TEST(Lesson, MoreCoresMoveTheKneeDown) {
  const Json result = json_of("thrash more-cores --processes 12,20 --vary cpu.cores=1,16");
  EXPECT_EQ(result["curves"][0]["knee"], 20);
  EXPECT_EQ(result["curves"][1]["knee"], 12);
}

TEST(Lesson, ShootdownsEatMostOfWhatCoresGain) {
  const std::vector<double> times =
      column_of("sweep shootdown-storm --vary cpu.cores=1,16 --vary os.ipi_cost=0,5us", "/time_ns");
  EXPECT_NEAR(times[0] / times[2], 15, 0.5);
  EXPECT_NEAR(times[1] / times[3], 3, 0.5);
}

TEST(Lesson, HugePagesHelpADenseProgramAndHurtASparseOne) {
  const std::string both = " --vary os.huge_pages=never,always";
  EXPECT_THAT(column_of("sweep huge-pages-help" + both, "/eat_ns"),
              ElementsAre(DoubleNear(526, 1), DoubleNear(105, 1)));
  EXPECT_THAT(column_of("sweep huge-pages-hurt" + both, "/disk_writes"), ElementsAre(0, Gt(1000)));
  const std::vector<double> times = column_of("sweep huge-pages-hurt" + both, "/time_ns");
  EXPECT_GT(times[1], 2 * times[0]);
}

TEST(Lesson, AnInvertedTableIsSmallerAndSlowerOnASparseSpace) {
  const std::string sweep = "sweep sparse-tables --vary page_table.kind=radix,inverted";
  EXPECT_THAT(column_of(sweep, "/page_table_bytes"), ElementsAre(1025 * 8192, 1024 * 24));
  EXPECT_THAT(column_of(sweep, "/eat_parts_ns/walk"), ElementsAre(200, DoubleNear(250, 5)));
}

}  // namespace pagelab::test
