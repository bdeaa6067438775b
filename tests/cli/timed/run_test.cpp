#include "tests/cli/timed/commands.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr const char* kTwoLoops = "[[process]]\npattern = 'sequential'\npages = 3\nreferences = 6\ncount = 2\n";

}  // namespace

TEST(Run, ShowsAccessTimeCpuTimeAndEachProcess) {
  const Finished finished = run_pagelab({"run", "-", "--frames", "3"}, "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1");
  for (const char* words : {"20 references in 120 ms", "Effective access time: 6 ms", "p = 0.6", "stdin    exited"})
    EXPECT_THAT(finished.out, HasSubstr(words));
  EXPECT_THAT(finished.err, HasSubstr("Reading standard input as pages"));
}

TEST(Run, SpeaksOfOneThingInTheSingular) {
  EXPECT_THAT(run_pagelab({"run", "--refs", "7", "--frames", "1"}).out,
              testing::AllOf(HasSubstr(", 1 frame of 4 KiB"), HasSubstr("\n1 reference in")));
}

TEST(Run, ShortFormsSetTheirKeys) {
  const Json scenario = json_of(
      "run sort --preset VAX780 --frames 9 --page-size 1k --policy LRU+ng --seed 5 --format pgt "
      "--set cpu.address_bits=48 --set run.references=9")["scenario"];
  EXPECT_EQ(scenario["preset"], "vax780");
  EXPECT_EQ(scenario["memory"]["frames"], 9);
  EXPECT_EQ(scenario["memory"]["page_size"], "1KiB");
  EXPECT_EQ(scenario["os"]["policy"], "lru");
  EXPECT_EQ(scenario["os"]["prefetch"], "bigram");
  EXPECT_EQ(scenario["seed"], 5);
  EXPECT_EQ(json_of("run --prefetch next --set run.references=9")["scenario"]["os"]["prefetch"], "next");
}

TEST(Run, AFormatChangesHowATraceIsRead) {
  const Scratch scratch;
  const std::string trace = scratch.write("t", "1\n2\n3\n");
  EXPECT_EQ(json_of("run " + trace)["system"]["faults"], 3);
  EXPECT_EQ(json_of("run " + trace + " --format pages:unit=addresses")["system"]["faults"], 1);
}

TEST(Run, TellsAScenarioFromATraceByItsContentsToo) {
  const Scratch scratch;
  EXPECT_EQ(json_of("run " + scratch.write("s.txt", kTwoLoops) + " " +
                    scratch.write("t.json", "[1, 2, 1]"))["system"]["references"],
            15);
}

TEST(Run, AResultRepeatsItsRunFromAnywhere) {
  const Scratch scratch;
  scratch.write("t.trace", "1 2w 3 1 4 2");
  const std::string scenario = scratch.write("s.toml", std::string(kTwoLoops) + "[[process]]\ntrace = 't.trace'");
  const Finished first =
      run_pagelab(words_of("run --json --preset desktop-hdd --frames 4 --policy random " + scenario));
  ASSERT_EQ(first.status, 0) << first.err;
  const Scratch elsewhere;
  EXPECT_EQ(run_pagelab({"run", "--json", elsewhere.write("result.json", first.out)}).out, first.out);
}

TEST(Run, TheScenarioOfFormatOneStillRuns) {
  const Json result = json_of("run " + source_path("tests/cli/timed/stored/scenario-1.toml"));
  EXPECT_EQ(result["system"]["references"], 30'000);
  EXPECT_EQ(result["system"]["faults"], 327);  // no outside answer: it shows when the scenario's preset changes
  EXPECT_EQ(result["processes"][3]["name"], "database");
}

TEST(Run, BadUsageExitsWithTwoAndTheNearestChoice) {
  for (const auto& [line, cause] : std::vector<std::pair<std::string, std::string>>{
           {"run --polcy lru", "--policy"},
           {"run --set memory.frams=8", "memory.frames"},
           {"run --frames 0", "--frames: memory.frames: \"0\""},
           {"run --page-size 3000", "2KiB"},
           {"run thrasing", "\"thrashing\""},
           {"run missing.toml", "missing.toml"},
           {"run --set process.count=20000", "10,000"},
           {"run --frames 1e12", "268,435,456"},
           {"run --json --csv", "keep one"},
           {"run --window 1s..2s", "--timeline"},
           {"run --vcd a --timeline ./a", "same file"},
           {"rnu", "\"run\""},
           {"thrash --processes 0", "--processes"},
           {"sweep", "--vary"},
           {"sweep --vary seed=1..400 --vary memory.frames=1..400", "100,000"},
           {"sweep --vary seed=1 --seed 2", "both set and varied"},
           {"sweep --vary seed=1 --shard 1/2", "--out"},
           {"list polices", "policies"}}) {
    const Finished finished = run_pagelab(words_of(line));
    EXPECT_EQ(finished.status, 2) << line;
    EXPECT_THAT(finished.err, HasSubstr(cause)) << line;
    EXPECT_EQ(finished.out, "") << line;
  }
}

#ifndef __SANITIZE_ADDRESS__  // ASan reserves terabytes
TEST(Run, KeepsToLittleMemoryAtItsLimitsAndBeyond) {
  for (const auto& [line, status] : std::vector<std::pair<std::string, int>>{
           {"run --frames 268435456 --set process.pages=4294967296 --set process.references=99", 0},
           {"run --set process.count=10000 --set run.references=9", 0},
           {"run --frames 268435457", 2},
           {"run --set process.count=10001", 2},
           {"sweep --vary seed=1..1G", 2},
           {"run --set run.duration=2401h", 2}}) {
    std::vector<std::string> words{"sh", "-c", R"(ulimit -v 400000; exec timeout 60 "$@")", "sh", program()};
    std::ranges::copy(words_of(line), std::back_inserter(words));
    EXPECT_EQ(execute(words).status, status) << line;
  }
}
#endif

TEST(Run, VerboseFollowsAFaultThroughItsSteps) {
  const Finished finished = run_pagelab({"run", "-", "--frames", "1", "-v", "--json"}, "1w 2");
  EXPECT_THAT(
      finished.err,
      testing::ContainsRegex("fault: load of page 0x2.*evict page 0x1.*write dirty page 0x1.*read page 0x2.*restart"));
  EXPECT_TRUE(Json::accept(finished.out));
}

TEST(Run, ANameStaysTextInCsvAndTheTerminal) {
  const Scratch scratch;
  const std::string scenario = scratch.write("s.toml", std::string(kTwoLoops) + "name = \"=a,\\u001b[2J\"");
  EXPECT_THAT(run_pagelab({"run", scenario, "--csv"}).out, HasSubstr("process,\"'=a,"));
  EXPECT_THAT(run_pagelab({"run", scenario}).out, Not(HasSubstr("\x1b")));
}

TEST(Run, GlobalOptSaysThatItIsAnEstimate) {
  const Scratch scratch;
  EXPECT_THAT(run_pagelab({"run", scratch.write("s.toml", kTwoLoops), "--policy", "opt"}).out,
              HasSubstr("only an estimate"));
}

TEST(Timeline, HasEachStateFaultAndRequestInItsWindow) {
  const Scratch scratch;
  const std::string run = "run " + scratch.write("s.toml", kTwoLoops);
  const auto microseconds_of = [&](const std::string& options, const std::string& name) {
    EXPECT_EQ(json_of(run + " --timeline " + scratch.path("t.json") + options), json_of(run));
    const Json timeline = Json::parse(read_file(scratch.path("t.json")));
    double sum = 0;
    for (const Json& event : timeline["traceEvents"]) sum += event["name"] == name ? event.value("dur", 1.0) : 0;
    return sum;
  };
  EXPECT_EQ(microseconds_of("", "running"), 6);
  EXPECT_EQ(microseconds_of("", "paging"), 109'998);
  EXPECT_EQ(microseconds_of("", "read"), 60'000);
  EXPECT_EQ(microseconds_of("", "fault"), 6);
  EXPECT_EQ(microseconds_of(" --window 5ms..25ms", "read"), 20'000);
  EXPECT_EQ(microseconds_of(" --window 5ms..25ms", "fault"), 2);
}

TEST(Timeline, SlicesOfAProcessMeetExactlyInWholeNanoseconds) {
  const Scratch scratch;
  json_of("run sort gzip --preset laptop-nvme --frames 16 --set run.references=20k --timeline " +
          scratch.path("t.json"));
  const Json timeline = Json::parse(read_file(scratch.path("t.json")));
  std::map<int, std::int64_t> ends;
  for (const Json& event : timeline["traceEvents"]) {
    if (event["ph"] != "X" || event["pid"] != 1) continue;
    std::int64_t& end = ends[event["tid"]];
    ASSERT_EQ(std::llround(1000 * event["ts"].get<double>()), end);
    end += std::llround(1000 * event["dur"].get<double>());
  }
  EXPECT_EQ(ends.size(), 2U);
}

TEST(Waveform, ChangesAtTheRightTimesAndGtkWaveReadsIt) {
  const Scratch scratch;
  const std::string run = "run " + scratch.write("s.toml", kTwoLoops);
  EXPECT_EQ(json_of(run + " --window 15ms..35ms --vcd " + scratch.path("w.vcd")), json_of(run));
  std::vector<std::string> times;
  for (const std::string& word : words_of(read_file(scratch.path("w.vcd")))) {
    if (word.starts_with('#')) times.push_back(word);
  }
  EXPECT_THAT(times, testing::ElementsAre("#15000000000", "#20000000000", "#20000500000", "#30000000000",
                                          "#30000500000", "#35000000000"));
  if (execute({"vcd2fst", scratch.path("w.vcd"), scratch.path("w.fst")}).status == 127)
    GTEST_SKIP() << "GTKWave is not installed";
  EXPECT_THAT(execute({"fst2vcd", scratch.path("w.fst")}).out,
              testing::AllOf(HasSubstr("p2_sequential_2"), HasSubstr("#30000500000")));
}

TEST(Recordings, AFullDiskGivesAnErrorAndNoFile) {
  for (const std::string flag : {"--timeline", "--vcd"}) {
    const Scratch scratch;
    const Finished finished = execute({"sh", "-c", R"(ulimit -f 8; exec "$@")", "sh", program(), "run", "--set",
                                       "run.duration=5s", flag, scratch.path("out")});
    EXPECT_EQ(finished.status, 1) << finished.err;
    EXPECT_TRUE(std::filesystem::is_empty(scratch.path()));
  }
}

TEST(List, NamesWhatCanBeChosenAndPrintsShippedFiles) {
  for (const auto& [what, name] : {std::pair{"policies", "wsclock"},
                                   {"presets", "vax780"},
                                   {"scenarios", "daemon"},
                                   {"formats", "lackey"},
                                   {"keys", "os.quantum"}}) {
    EXPECT_THAT(run_pagelab({"list", what}).out, HasSubstr(name));
    EXPECT_THAT(run_pagelab({"list", what, "--csv"}).out, HasSubstr(std::string("\n") + name + ","));
  }
  const std::filesystem::directory_iterator preset_files(source_path("workloads/shipped/presets"));
  EXPECT_EQ(std::ssize(json_of("list presets")["rows"]), std::distance(begin(preset_files), end(preset_files)));
  EXPECT_EQ(run_pagelab({"list", "scenarios", "daemon"}).out,
            read_file(source_path("workloads/shipped/scenarios/daemon.toml")));
}

}  // namespace pagelab::test
