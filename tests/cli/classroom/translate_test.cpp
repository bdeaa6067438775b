#include "tests/cli/timed/commands.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

const std::string kTwoLevels =
    " --set cpu.address_bits=32 --set page_table.split=10,10 --set memory.latency=100ns --set tlb.latency=5ns"
    " --set page_table.level_latency=100ns";

TEST(Translate, TellsTheWayOfEachAddressAndTheStateAtTheEnd) {
  const std::string line = "translate --refs 0x403004,0x403ffcw,0x800010 --map 0x403=9 --free none" + kTwoLevels;
  const std::string text = run_pagelab(words_of(line)).out;
  for (const char* words :
       {"0000000001 | 0000000011 | 000000000100", "Miss in set 3.", "Level 2, entry 3: frame 9.",
        "Frame 9 × 0x1000 + offset 0x4 = 0x9004.", "TLB 5 ns + walk 200 ns + memory 100 ns = 305 ns",
        "Level 1, entry 2: no table yet.", "evicts page 0x403 from frame 9. It is modified", "Free frames: none",
        "0.3333 × 105 ns + 0.6667 × 305 ns = 238.333 ns"}) {
    EXPECT_THAT(text, HasSubstr(words));
  }
  const Json result = json_of(line);
  EXPECT_EQ(result["page_table"], Json::parse(R"([
      {"page": 1027, "present": false, "frame": null, "referenced": false, "modified": false},
      {"page": 2048, "present": true, "frame": 9, "referenced": true, "modified": false}])"));
  EXPECT_EQ(result["tlb"], Json::parse(R"([{"tlb": "first", "set": 0, "page": 2048, "frame": 9}])"));
  EXPECT_EQ(result["rows"][2]["time_ns"], 5 + 100 + 20'000'000 + 305);
  EXPECT_EQ(std::ranges::count(run_pagelab(words_of(line + " --csv")).out, '\n'), 4);
}

TEST(Translate, ReadsDecimalAddressesAndSplitsAnAccessAcrossPages) {
  const Scratch scratch;
  const std::string trace = scratch.write("t.csv", "address,size\n1030,4\n510,4\n");
  const Json rows = json_of("translate " + trace + " --page-size 256")["rows"];
  ASSERT_EQ(rows.size(), 3U);
  EXPECT_EQ(std::tuple(rows[0]["physical"], rows[1]["physical"], rows[2]["physical"]), std::tuple(6, 510, 512));
  EXPECT_THAT(run_pagelab(words_of("translate --refs 1030 --page-size 256")).out, HasSubstr("Page 4, offset 6."));
}

TEST(Translate, ReadsBinaryWhenItIsMarkedAndElseSaysSo) {
  const Json marked = json_of("translate --refs 0b0101101011110000,0b11w");
  EXPECT_EQ(std::tuple(marked["rows"][0]["address"], marked["rows"][1]["address"], marked["rows"][1]["access"]),
            std::tuple(0x5AF0, 3, "store"));
  EXPECT_EQ(marked["notes"].size(), 0U);
  EXPECT_THAT(json_of("translate --refs 0101101011110000")["notes"].dump(), HasSubstr("write 0b in front"));
}

TEST(Translate, AgreesWithRunOnARealProgram) {
  const std::string words =
      " gzip --frames 12 --policy clock --set run.references=5000 --set page_table.level_latency=30ns";
  const Json translated = json_of("translate" + words);
  const Json run = json_of("run" + words)["system"];
  for (const char* field : {"references", "faults", "tlb_misses", "disk_writes", "time_ns"})
    EXPECT_EQ(translated[field], run[field]) << field;
}

TEST(Translate, TellsManyAddressesOnlyWhenAsked) {
  const std::string line = "translate gzip --set run.references=13";
  EXPECT_THAT(run_pagelab(words_of(line)).out, testing::Not(HasSubstr("\n13. ")));
  EXPECT_THAT(run_pagelab(words_of(line + " --steps")).out, HasSubstr("\n13. "));
}

TEST(Translate, NamesWhatItLeavesOutAndRefusesWhatItCannotFollow) {
  EXPECT_THAT(json_of("translate --refs 0 --set os.free_low=2 --set process.count=3")["notes"][0].get<std::string>(),
              HasSubstr("no effect here: os.free_low, os.free_high, process.count."));
  EXPECT_EQ(json_of("translate --refs 0" + kTwoLevels)["notes"].size(), 0U);
  EXPECT_THAT(run_pagelab(words_of("translate daemon --refs 0")).err, HasSubstr("only the scenario's machine"));
  for (const auto& [words, cause] : {std::pair{"", "needs a trace"},
                                     {"daemon", "needs a trace"},
                                     {"sort gzip", "one process"},
                                     {"--refs A:1,B:1", "has several"},
                                     {"sort", "at most 100,000"},
                                     {"--refs 0 --map 1=2,3=2", "--map: \"3=2\": pages 1 and 3 are both in frame 2"}}) {
    const Finished finished = run_pagelab(words_of(std::string("translate ") + words));
    EXPECT_EQ(finished.status, 2) << words;
    EXPECT_THAT(finished.err, HasSubstr(cause));
  }
}

TEST(RunOnAString, RepeatsFromItsResultAndNamesTheTolerableFaultRate) {
  const std::string line =
      "run --refs 1,2,3,1w,4 --refs a,b --frames 4 --set memory.latency=200ns --set disk.latency=8ms";
  const Json result = json_of(line);
  EXPECT_EQ(std::tuple(result["processes"][0]["references"], result["processes"][1]["faults"]), std::tuple(5, 2));
  const Scratch scratch;
  EXPECT_EQ(json_of("run " + scratch.write("r.json", result.dump()))["system"], result["system"]);
  // 220 ns = (1 - p) × 200 ns + p × 8 ms
  EXPECT_THAT(run_pagelab(words_of(line)).out, HasSubstr("p must be below 2.5e-06: one fault in 399,990 references"));
}

TEST(RunOnAString, PrintsTheQuotasThatEndedProcessesHad) {
  // Footprints of 2 and 6 pages share 4 frames. The longer process has them all once the other has ended.
  const std::string line = "run --refs 1,2 --refs 1,2,3,4,5,6 --frames 4 --set os.allocation=proportional";
  EXPECT_THAT(run_pagelab(words_of(line)).out, testing::ContainsRegex("exited +1 +2 .*\n.*exited +3 to 4 +6 "));
}

TEST(RunOnAString, CountsTheGuessesUsedNextAsReplayDoes) {
  for (const std::string words :
       {" --refs 1,2,4,4,5,7,10,1,11 --frames 20 --prefetch next", " gzip --frames 12 --prefetch bigram"}) {
    const Json replayed = json_of("replay --policy lru" + words)["rows"][0];
    EXPECT_GT(replayed["prefetches_used_next"], 0);
    EXPECT_LT(replayed["prefetches_used_next"], replayed["prefetches_used"]);
    for (const char* bits : {"hardware", "software"}) {
      const Json run = json_of("run" + words + " --set page_table.rm_bits=" + bits)["system"];
      EXPECT_EQ(run["prefetches_used_next"], replayed["prefetches_used_next"]) << words;
    }
  }
}

}  // namespace
}  // namespace pagelab::test
