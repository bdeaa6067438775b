#include <fmt/format.h>

#include "tests/cli/timed/commands.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

/// Ten rounds over 100 pages. LRU faults at every reference in 99 frames, and only in the first round in 100.
std::string loop_scenario(const Scratch& scratch) {
  return scratch.write("loop.toml",
                       "[[process]]\npattern = \"sequential\"\npages = 100\nreferences = 1000\nwrites = 0\n");
}

TEST(FitCommand, FindsTheCliffOfALoop) {
  const Scratch scratch;
  const Json fit = json_of("fit " + loop_scenario(scratch));
  EXPECT_EQ(fit["frames"], 100);
  EXPECT_EQ(fit["bytes"], 409'600);
  EXPECT_EQ(fit["peak_frames"], 100);
  EXPECT_EQ(fit["baseline_ns"], json_of("run --frames 5000 " + loop_scenario(scratch))["system"]["time_ns"]);
  for (const Json& row : fit["rows"]) EXPECT_NEAR(row["slowdown"].get<double>(), row["frames"] < 100 ? 10 : 1, 0.01);
  EXPECT_EQ(json_of("fit --within 1000% " + loop_scenario(scratch))["frames"], 1);
  EXPECT_EQ(json_of("fit --set process.count=2 " + loop_scenario(scratch))["peak_frames"], 200);
  EXPECT_THAT(run_pagelab({"fit", loop_scenario(scratch)}).out,
              HasSubstr("needs 400 KiB (100 frames) to stay within 10 %"));
}

TEST(FitCommand, AnswersForEachVariedValueWhateverTheJobs) {
  const Scratch scratch;
  const std::string line = "fit --within 50% --vary os.policy=lru,mru " + loop_scenario(scratch);
  const Json fit = json_of(line + " --jobs 1");
  EXPECT_EQ(fit, json_of(line + " --jobs 3"));
  // MRU takes 100 - frames faults in each of nine more rounds, and may take 50.
  EXPECT_EQ(fit["curves"][0]["frames"], 100);
  EXPECT_EQ(fit["curves"][1]["frames"], 95);
  EXPECT_EQ(fit["curves"][1]["values"]["os.policy"], "mru");
}

TEST(FitCommand, GivesAWholeProgramTheMemoryThatRunConfirms) {
  const std::string machine = " whole-sort --preset laptop-nvme";
  const Json fit = json_of("fit" + machine);
  const auto slowdown = [&](int frames) {
    const Json run = json_of(fmt::format("run{} --frames {}", machine, frames));
    return run["system"]["time_ns"].get<double>() / fit["baseline_ns"].get<double>();
  };
  EXPECT_LE(slowdown(fit["frames"]), 1.1);
  EXPECT_GT(slowdown(fit["frames"].get<int>() * 8 / 10), 1.1);
}

TEST(FitCommand, TriesNothingBelowARunThatItHadToStop) {
  const Scratch scratch;
  const Json fit = json_of("fit --set process.references=5000 " + loop_scenario(scratch));
  EXPECT_EQ(fit["frames"], 100);
  EXPECT_EQ(fit["rows"][0]["stopped"], true);
  EXPECT_GT(fit["rows"][0]["frames"], 85);  // the first step down from the peak
}

TEST(FitCommand, TellsWhenFirstReadsFillTheBaseline) {
  const Scratch scratch;
  const std::string fit = "fit " + scratch.write("a.events", "1 map 0 8K\n1 read data 0 64K\n1 W 0\n1 compute 1000\n");
  const auto notes = [&](const std::string& keys) { return json_of(fit + keys)["notes"].dump(); };
  EXPECT_THAT(notes(""), HasSubstr("set os.first_touch=zero and os.files=cached."));
  EXPECT_THAT(notes(" --set os.first_touch=zero"), HasSubstr("set os.files=cached."));
  EXPECT_EQ(notes(" --set os.first_touch=zero --set os.files=cached"), "[]");
  EXPECT_EQ(notes(" --set cpu.instruction_time=10ms"), "[]");
}

TEST(FitCommand, LabelsItsChartWithRoundSizes) {
  const Scratch scratch;
  EXPECT_THAT(run_pagelab({"fit", loop_scenario(scratch)}).out, testing::ContainsRegex("\n +210 +240 +270 +300 "));
}

TEST(FitCommand, RefusesWhatItCannotAnswer) {
  for (const auto& [line, cause] : {std::pair{"fit sort --set memory.size=1MiB", "finds the size of memory itself"},
                                    {"fit sort --vary memory.frames=8,9", "finds the size of memory itself"},
                                    {"fit sort --policy lru --vary os.policy=lru,fifo", "set or varied twice"},
                                    {"fit sort --vary seed=1..101", "at most 100"},
                                    {"fit sort --within 10", "as in 10%"},
                                    {"fit sort --vary os.policy=lru,clok", "did you mean"}}) {
    const Finished done = run_pagelab(words_of(line));
    EXPECT_EQ(done.status, 2) << line;
    EXPECT_THAT(done.err, HasSubstr(cause));
  }
}

TEST(SweepSlowdown, IsAgainstMemoryToSpareEvenIfNoPointHasIt) {
  const Scratch scratch;
  const auto near = [](double value) { return testing::DoubleNear(value, 0.01); };
  const std::string sweep = "sweep " + loop_scenario(scratch) + " --vary memory.frames=";
  EXPECT_THAT(column_of(sweep + "99,100", "/slowdown"), testing::ElementsAre(near(10), near(1)));
  EXPECT_THAT(column_of(sweep + "90 --vary os.policy=lru,mru", "/slowdown"), testing::ElementsAre(near(10), near(1.9)));
  EXPECT_THAT(run_pagelab(words_of(sweep + "99,100")).out, HasSubstr("1.00\u00d7"));
}

TEST(MeasuredTime, OfARecordingIsTheDefaultOfCpuTime) {
  const auto time_with = [](const std::string& keys) {
    return json_of("run whole-awk --preset laptop-nvme --set os.files=cached " + keys)["system"]["time_ns"]
        .get<double>();
  };
  // The preset's own price of an instruction no longer matters, and the key still does.
  EXPECT_NEAR(time_with("--set cpu.instruction_time=50ns") / time_with(""), 1, 0.01);
  EXPECT_NEAR(time_with("--set process.cpu_time=5s"), 5e9, 1e8);
}

}  // namespace
}  // namespace pagelab::test
