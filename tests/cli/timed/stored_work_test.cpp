// Saved results repeat, stored runs claim no more than they had, and no output replaces an input.
#include "tests/cli/timed/commands.h"

namespace pagelab::test {

TEST(SavedStudy, RepeatsWhateverItVaried) {
  const Scratch scratch;
  for (const auto& [base, vary] : {std::pair<std::string, std::string>{"page-size", "memory.page_size=256,4k,64k"},
                                   {"sort --set os.free_low=10%", "memory.frames=10,30"},
                                   {"sort --set tlb.latency=2cycles", "cpu.cycle=1ns,5ns"},
                                   {"sort --frames 12", "preset=desktop-hdd,phone-zram"},
                                   {"sort --frames 12", "os.policy=lru+ng,lru"},
                                   {"sort --set disk.read_latency=7us", "disk.model=ssd,zram"}}) {
    const Json first = json_of("sweep " + base + " --set process.references=20k --vary " + vary);
    const std::string saved = scratch.write("study.json", first.dump());
    EXPECT_EQ(json_of("sweep " + saved + " --vary " + vary)["rows"], first["rows"]) << vary;
    EXPECT_EQ(json_of("run " + saved)["scenario"], first["scenario"]) << vary;
  }
}

TEST(SavedStudy, FollowsAnEditOfItsScenarioAndWarns) {
  const Scratch scratch;
  Json study = json_of("sweep --set run.references=9 --vary seed=1,2");
  study["scenario"]["run"]["references"] = 5;
  const std::string run = "run " + scratch.write("study.json", study.dump());
  EXPECT_EQ(json_of(run)["system"]["references"], 5);
  EXPECT_THAT(run_pagelab(words_of(run)).err, testing::HasSubstr("may not repeat"));
}

/// The file holds commands, each followed by the header that the first release gave it.
TEST(ReleasedCsv, KeepsItsColumnsInFrontOfAnyNewOnes) {
  std::istringstream lines(read_file(source_path("tests/cli/timed/stored/columns-1.txt")));
  int commands = 0;
  for (std::string command, header; std::getline(lines, command) && std::getline(lines, header); ++commands) {
    const std::string csv = run_pagelab(words_of(command, {"--csv"})).out;
    EXPECT_THAT(csv.substr(0, csv.find('\n')) + ",", testing::StartsWith(header + ",")) << command;
  }
  EXPECT_EQ(commands, 7);
}

TEST(Suspensions, AreShownByCauseWhereARunHasThem) {
  const std::string machine = "load-control --set os.load_control=lifetime --set run.warmup=0 --set run.duration=20s";
  const Json by = json_of("run " + machine)["system"]["suspensions_by"];
  EXPECT_THAT(
      run_pagelab(words_of("run " + machine)).out,
      testing::HasSubstr(by["rule"].dump() + " by the controller's rule, " + by["guard"].dump() + " by the guard"));

  const Scratch scratch;
  const auto sweep = words_of("sweep " + machine + " --vary seed=1,2 --out " + scratch.path("study"));
  EXPECT_THAT(run_pagelab(sweep).out, testing::ContainsRegex("suspensions +rule +guard"));
  std::string older = read_file(scratch.path("study/run-000001.json"));
  older.replace(older.find("suspensions_by"), 14, "something_else");
  scratch.write("study/run-000001.json", older);
  EXPECT_THAT(run_pagelab(sweep).out, testing::ContainsRegex("\n +1 [^\n]* - +- "));
}

TEST(StoredRun, OfAnOlderReleaseLeavesNewFieldsOutOfTheMean) {
  const Scratch scratch;
  const std::string sweep = "sweep --set run.references=9 --vary os.policy=lru --repeat 2 --out " + scratch.path("s");
  const Json before = json_of(sweep)["rows"][0];
  std::string older = read_file(scratch.path("s/run-000002.json"));
  older.replace(older.find("suspensions_by"), 14, "something_else");
  scratch.write("s/run-000002.json", older);
  const Json after = json_of(sweep)["rows"][0];
  EXPECT_EQ(after["faults"], before["faults"]);
  EXPECT_TRUE(before.contains("suspensions_by") && !after.contains("suspensions_by"));
}

TEST(StoredRun, PassesOnlyACheckThatItHad) {
  const Scratch scratch;
  const std::string unsound = "sweep unpinned-buffer --vary seed=1,2 --out " + scratch.path("unsound");
  EXPECT_EQ(run_pagelab(words_of(unsound)).status, 0);
  EXPECT_EQ(run_pagelab(words_of(unsound, {"--check"})).status, 1);

  const std::string sound = "sweep --set run.references=99 --vary seed=1,2 --out " + scratch.path("sound");
  run_pagelab(words_of(sound));
  EXPECT_THAT(run_pagelab(words_of(sound, {"--check"})).err, testing::HasSubstr("2 stored runs were never checked"));
  EXPECT_THAT(run_pagelab(words_of(sound, {"--check"})).err, testing::HasSubstr("2 of 2 runs are stored"));
  EXPECT_EQ(run_pagelab(words_of(sound, {"--html", scratch.path("sound/study.json")})).status, 2);
}

TEST(StoredRun, WhoseCostsDidNotFollowThePageSizeIsNotMixedWithNewOnes) {
  const Scratch scratch;
  for (const auto& [size, status] : {std::pair<std::string, int>{"4k", 0}, {"64k", 2}}) {
    const auto sweep = words_of("sweep --preset laptop-nvme --set run.references=9 --vary seed=1,2 --page-size " +
                                size + " --out " + scratch.path(size));
    run_pagelab(sweep);
    Json stored = Json::parse(read_file(scratch.path(size + "/run-000001.json")));
    stored["scenario"]["os"].erase("copy_size");
    scratch.write(size + "/run-000001.json", stored.dump());
    EXPECT_EQ(run_pagelab(sweep).status, status) << size;
  }
}

TEST(StoredRun, OfTheFirstReleaseKeepsThePresetThatItWasMadeWith) {
  const Scratch scratch;
  const std::string old_keys =
      " --set os.scheduler=round-robin --set os.zero_page=false --set os.readahead=1 --set os.reclaim_batch=1 "
      "--set os.store_frees_slot=false --set os.tables_take_frames=false --set os.read_around=1 --set "
      "os.fault_around=1 "
      "--set os.call_cost=0s --set os.read_cost=0s --set os.write_cost=0s --set os.request_cost=0s";
  const std::string machine = " python --preset laptop-nvme --frames 100 --set run.references=100k";
  const std::string sweep = "sweep" + machine + " --vary seed=1,2";
  const std::string out = " --out " + scratch.path("old");
  const Json made = json_of(sweep + old_keys + out);
  scratch.write("result.json", json_of("run" + machine + old_keys).dump());
  for (const std::string name : {"old/study.json", "old/run-000001.json", "result.json"}) {
    Json stored = Json::parse(read_file(scratch.path(name)));
    for (const std::string& word : words_of(old_keys)) {
      if (word != "--set") stored["scenario"]["os"].erase(word.substr(3, word.find('=') - 3));
    }
    scratch.write(name, stored.dump());
  }
  std::filesystem::remove(scratch.path("old/run-000002.json"));
  EXPECT_EQ(json_of(sweep + out)["rows"], made["rows"]);
  EXPECT_EQ(json_of("run " + scratch.path("result.json"))["system"]["time_ns"], made["rows"][0]["time_ns"]);
  EXPECT_NE(json_of(sweep)["rows"], made["rows"]);
}

TEST(StoredRun, SaysWhyItIsNoScenario) {
  const Scratch scratch;
  json_of("sweep sort --set run.references=9 --vary seed=1,2 --out " + scratch.path("runs"));
  const Finished done = run_pagelab({"run", scratch.path("runs/run-000001.json")});
  EXPECT_EQ(done.status, 2);
  EXPECT_THAT(done.err, testing::HasSubstr("only a digest of each trace"));
}

TEST(Output, NeverReplacesATraceHoweverItIsNamed) {
  const Scratch scratch;
  const std::string trace = scratch.write("mine", "1 2 3");
  for (const std::string& line :
       {"run --set process.trace=" + trace + " --html", "run --set Process.Trace=" + trace + " --timeline",
        "thrash --set process.trace=" + trace + " --html",
        "sweep sort --vary process.trace=gzip," + trace + " --html"}) {
    EXPECT_THAT(run_pagelab(words_of(line, {trace})).err, testing::HasSubstr("is an input")) << line;
    EXPECT_EQ(read_file(trace), "1 2 3") << line;
  }
}

}  // namespace pagelab::test
