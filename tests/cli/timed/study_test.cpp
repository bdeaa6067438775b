#include <csignal>

#include "tests/cli/timed/commands.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

const std::string kSweep =
    "sweep sort --set process.references=200k --vary os.policy=fifo,random --vary memory.frames=4..16:4 --repeat 2 "
    "--json";

std::string output_of(const std::string& line) { return run_pagelab(words_of(line)).out; }

}  // namespace

TEST(Sweep, IsItsRunsWhateverTheJobs) {
  const std::string workload = " sort gzip --set process.references=50k";
  const std::string sweep = "sweep --vary os.policy=clock,opt --vary memory.frames=8,16" + workload;
  const Json rows = json_of(sweep + " --jobs 1")["rows"];
  EXPECT_EQ(rows, json_of(sweep + " --jobs 3")["rows"]);
  ASSERT_EQ(rows.size(), 4U);
  for (const Json& row : rows) {
    Json alone = json_of("run --policy " + row["os.policy"].get<std::string>() + " --frames " +
                         row["memory.frames"].dump() + workload)["system"];
    alone.update(
        {{"os.policy", row["os.policy"]}, {"memory.frames", row["memory.frames"]}, {"slowdown", row["slowdown"]}});
    EXPECT_EQ(row, alone);
  }
}

TEST(Sweep, RepeatsVaryTheSeedAndGiveMeansWithIntervals) {
  const std::string workload = " --set run.references=5000 --frames 40";
  const std::vector<double> faults = column_of("sweep --vary seed=7,8" + workload, "/faults");
  const Json row = json_of("sweep --seed 7 --repeat 2" + workload)["rows"][0];
  EXPECT_EQ(row["faults"], (faults[0] + faults[1]) / 2);
  EXPECT_NEAR(row["ci95"]["faults"], 12.7062 * std::abs(faults[0] - faults[1]) / 2, 0.1);
  EXPECT_THAT(output_of("thrash --processes 2 --repeat 2 --set run.warmup=0" + workload), HasSubstr("±"));
}

TEST(Sweep, ABadPointDoesNotSinkTheRest) {
  const Finished finished = run_pagelab(
      words_of("sweep --set run.references=9 --set process.locked_pages=2 --vary memory.frames=8,9 --json"));
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.err, HasSubstr("memory.frames=8 failed: 8 locked pages"));
  const Json rows = Json::parse(finished.out)["rows"];
  EXPECT_TRUE(rows[0].contains("error"));
  EXPECT_EQ(rows[1]["references"], 9);
  EXPECT_EQ(run_pagelab(words_of("sweep --set run.references=9 --vary os.policy=fifo,clok")).status, 2);
}

/// Each kill comes as soon as one more run is stored, and so somewhere in the work that follows.
TEST(Sweep, KilledAndResumedGivesTheSameBytes) {
  const Scratch scratch;
  const std::string stored = kSweep + " --out " + scratch.path("runs");
  const std::string script = R"sh(
    runs=$1; shift
    count() { ls "$runs" 2>/dev/null | grep -c '^run-.*json$'; }
    before=$(count)
    "$@" --jobs 1 &
    while [ "$(count)" = "$before" ] && kill -0 $!; do :; done
    kill -KILL $!; wait $!)sh";
  std::vector<std::string> words = words_of(stored);
  words.insert(words.begin(), {"bash", "-c", script, "bash", scratch.path("runs"), program()});
  int kills = 0;
  for (int i = 0; i < 6; ++i) kills += execute(words).status == 128 + SIGKILL ? 1 : 0;
  EXPECT_GT(kills, 0);
  EXPECT_EQ(output_of(stored), output_of(kSweep));
  EXPECT_THAT(run_pagelab(words_of(stored)).err, HasSubstr("16 of 16 runs are stored"));
}

TEST(Sweep, InShardsGivesTheSameBytes) {
  const Scratch scratch;
  const std::string stored = kSweep + " --out " + scratch.path("runs");
  for (const std::string shard : {"3/3", "1/3"}) EXPECT_EQ(run_pagelab(words_of(stored, {"--shard", shard})).status, 0);
  const Finished gathered = run_pagelab(words_of(stored));
  EXPECT_THAT(gathered.err, HasSubstr("11 of 16 runs are stored"));
  EXPECT_EQ(gathered.out, output_of(kSweep));
}

TEST(Sweep, RefusesAFolderOfAnotherScenarioOrTrace) {
  const Scratch scratch;
  const std::string sweep = "sweep " + scratch.write("t", "1 2 3") + " --vary memory.frames=1,2 --out ";
  const auto refusal = [&](const std::string& rest) { return run_pagelab(words_of(sweep + rest)).err; };
  ASSERT_EQ(run_pagelab(words_of(sweep + scratch.path("runs"))).status, 0);
  EXPECT_THAT(refusal(scratch.path("runs") + " --policy fifo"), HasSubstr("differs in os.policy"));
  EXPECT_THAT(refusal(scratch.path("runs") + " --repeat 2"), HasSubstr("differs in repeat"));
  EXPECT_THAT(refusal(scratch.path()), HasSubstr("holds other files"));
  scratch.write("runs/run-000002.json", "{\"format\": 1, \"sce");
  EXPECT_THAT(refusal(scratch.path("runs")), HasSubstr("run-000002.json is damaged"));
  scratch.write("t", "1 2 4");
  EXPECT_THAT(refusal(scratch.path("runs")), HasSubstr("differs in process.0.trace"));
}

TEST(Sweep, AFolderOfFormatOneStillOpens) {
  const Scratch scratch;
  std::filesystem::copy(source_path("tests/cli/timed/stored/sweep-1"), scratch.path("runs"));
  const std::string sweep = "sweep " + scratch.write("belady", "1 2 3 4 1 2 5 1 2 3 4 5") +
                            " --policy fifo --vary memory.frames=3,4 --out " + scratch.path("runs");
  EXPECT_THAT(run_pagelab(words_of(sweep)).err, HasSubstr("2 of 2 runs are stored"));
  EXPECT_THAT(column_of(sweep, "/faults"), testing::ElementsAre(9, 10));
}

TEST(Sweep, AFullDiskGivesAnErrorAndNoHalfWrittenRun) {
  const Scratch scratch;
  const std::string stored = kSweep + " --out " + scratch.path("runs");
  ASSERT_EQ(run_pagelab(words_of(stored, {"--shard", "1/16"})).status, 0);
  std::vector<std::string> limited{"sh", "-c", R"(ulimit -f 1; exec "$@")", "sh", program()};
  std::ranges::copy(words_of(stored), std::back_inserter(limited));
  EXPECT_EQ(execute(limited).status, 1);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path("runs")), {}), 2);
}

TEST(Thrash, SaysWhatItPickedAndMarksTheKnee) {
  const Scratch scratch;
  const std::string study =
      "thrash " + scratch.write("loop", "1 2 3 4 5 6 7 8 9 10") + " --processes 1..6 --set run.references=20k";
  const std::string text = output_of(study);
  for (const char* words : {"Picked 25 frames", "Picked each point's warm-up", "← knee", "CPU utilisation peaks"})
    EXPECT_THAT(text, HasSubstr(words));
  EXPECT_EQ(json_of(study + " --vary memory.page_size=4k,64k")["scenario"]["memory"]["frames"], 32);
  const Json curves = json_of(study + " --vary memory.frames=10,60")["curves"];
  EXPECT_LT(curves[0]["knee"], 6);
  EXPECT_EQ(curves[1]["knee"], 6);
}

TEST(Thrash, PicksMemoryForWhatWillRunBesideWhatIsReserved) {
  const Scratch scratch;
  const std::string study =
      "thrash " + scratch.write("loop", "1 2 3 4 5 6 7 8 9 10") + " --processes 6 --set run.references=99";
  const auto frames = [&](const std::string& more) { return json_of(study + more)["scenario"]["memory"]["frames"]; };
  // Two and a half processes fit.
  EXPECT_EQ(frames(" --set process.references=4"), 10);
  EXPECT_EQ(frames(" --set memory.kernel_frames=200"), 225);
  EXPECT_EQ(frames(" --vary memory.kernel_frames=0,200"), 225);
  EXPECT_EQ(frames(" --set os.free_low=150 --set os.free_high=200"), 225);
}

TEST(Sweep, NamesAKeyThatMadeNoDifference) {
  const auto warnings = [](const std::string& vary) {
    return run_pagelab(words_of("sweep sort --set process.references=20k --frames 8 --vary " + vary)).err;
  };
  const std::string two_keys = warnings("os.quantum=1ms,5ms --vary os.policy=fifo,lru");
  EXPECT_THAT(two_keys,
              testing::AllOf(HasSubstr("os.quantum has no effect here"), testing::Not(HasSubstr("os.policy"))));
  EXPECT_THAT(warnings("tlb.entries=4,64"), HasSubstr("tlb.entries has no effect on time"));
  EXPECT_THAT(warnings("cpu.address_bits=52,64"), HasSubstr("cpu.address_bits has no effect on time"));
}

TEST(Flash, DoesNotLookIdleWhileItIsTheBottleneck) {
  const std::string workload = " disk-vs-flash --preset laptop-nvme --set run.references=20k";
  EXPECT_THAT(output_of("run" + workload), HasSubstr("of 8 disk channels busy"));
  EXPECT_THAT(output_of("sweep --vary seed=1,2" + workload), HasSubstr("Disk wait is"));
}

TEST(Thrash, DoesNotLetHighUtilisationHideStarvation) {
  const std::string text = output_of(
      "thrash tlb-reach --processes 1,3 --frames 260 --set process.pages=100 --set disk.model=ssd --set run.warmup=1s "
      "--set run.duration=1s");
  EXPECT_THAT(text, testing::AllOf(HasSubstr("Least share is"), HasSubstr("Already with 3")));
}

TEST(Thrash, AnInterruptLeavesNoChildBehind) {
  const char* script = R"sh(
    set -m
    "$1" thrash --processes 2,3 --jobs 2 --set run.references=1e14 &
    until [ "$(wc -w </proc/$!/task/$!/children)" = 2 ]; do sleep 0.01; done
    children=$(cat /proc/$!/task/$!/children)
    kill -INT $!
    wait $!
    echo "status $?"
    for child in $children; do [ -e /proc/$child ] && echo "$child is left"; done)sh";
  if (!std::filesystem::exists("/proc/thread-self/children"))
    GTEST_SKIP() << "this system does not list a process's children";
  EXPECT_EQ(execute({"bash", "-c", script, "bash", program()}).out, "status 130\n");
}

}  // namespace pagelab::test
