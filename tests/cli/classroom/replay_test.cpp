#include "tests/cli/timed/commands.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

Finished replay_string(const std::string& options, const std::string& string, const std::string& start = "") {
  std::vector<std::string> more{"--refs", string};
  if (!start.empty()) more.insert(more.end(), {"--start", start});
  return run_pagelab(words_of("replay " + options, more));
}

Json replayed_string(const std::string& options, const std::string& string, const std::string& start = "") {
  const Finished finished = replay_string(options + " --json", string, start);
  if (finished.status != 0) throw std::runtime_error(finished.err);
  return Json::parse(finished.out);
}

TEST(ReplayStart, NamesPagesAsTheStringDoes) {
  const auto victims = [](const std::string& string, const std::string& start) {
    return replayed_string("--policy lru --steps", string, start)["steps"][0]["steps"].back()["victims"].dump();
  };
  EXPECT_EQ(victims("b x", "B unseen"), R"(["unseen"])");
  EXPECT_EQ(victims("7 9", "7 0x10"), R"(["16"])");
  EXPECT_EQ(victims("0x7abc 0x9000", "7 0x10"), R"(["0x10"])");
  EXPECT_EQ(victims("A:1 B:2", "A:1 B:1:M=1"), R"(["B:1"])");
  EXPECT_THAT(replay_string("", "1 2", "a").err, HasSubstr("--start: \"a\" is not a page number"));
  EXPECT_THAT(replay_string("", "A:1 B:2", "C:1").err, HasSubstr("unknown process \"C\""));
  EXPECT_THAT(replay_string("", "A:1 B:2", "1").err, HasSubstr("names no process"));
  EXPECT_THAT(replay_string("--frames 1..3", "a", "a b").err, HasSubstr("2 pages do not fit in 1 frame;"));
}

TEST(ReplayStart, StandsInFrontOfTheStepsAndCountsForOptToo) {
  const std::string text = replay_string("--policy clock --steps", "c a", "a:R=0 b:hand").out;
  EXPECT_THAT(text, HasSubstr("  time     start  1     2\n"
                              "  page            c     a\n"
                              "  frame 0  a -    c R   c R<\n"
                              "  frame 1  b R<   b -<  a R\n"));
  EXPECT_THAT(text, testing::ContainsRegex("opt +2 +1 "));
}

TEST(ReplayOptions, ThatChangeNothingSaySo) {
  EXPECT_THAT(replay_string("--policy lru", "a", "a:hand").err, HasSubstr("the hand in --start changes nothing"));
  EXPECT_THAT(replay_string("--policy lru", "a", "a:counter=1").err, HasSubstr("counters in --start change nothing"));
  EXPECT_THAT(replay_string("--policy aging", "a | b").err, HasSubstr("add --tick marks"));
  EXPECT_THAT(replay_string("--policy aging --tick marks", "a b").err, HasSubstr("never ticks"));
  EXPECT_THAT(replay_string("--quotas pff --prefetch next", "a b").err, HasSubstr("--prefetch changes nothing"));
  EXPECT_EQ(replay_string("--policy aging,clock --tick marks", "a | b", "a:hand:counter=1").err, "");
  for (const char* options : {"--order stack", "--tick marks --drop-repeats", "--tick marks --quotas 2", "--quotas 1,2",
                              "--quotas 0", "--quotas pff:window=3", "--pattern zipf"}) {
    EXPECT_EQ(replay_string(options, "a | b").status, 2) << options;
  }
}

TEST(ReplayTicks, FallAtTheBarsHoweverTheStringIsWritten) {
  for (const auto& [string, format] : {std::pair{"1 2 | 3 || 1", "auto"},
                                       {"1,2|3,|,|1", "auto"},
                                       {"R 1 W 2 | R 3 | | R 1", "auto"},
                                       {"12|3||1", "pages:joined=true"}}) {
    const Json result = replayed_string(std::string("--policy nfu --tick marks --steps --format ") + format, string);
    std::vector<int> ticks;
    for (const Json& step : result["steps"][0]["steps"]) ticks.push_back(step["ticks"]);
    EXPECT_THAT(ticks, testing::ElementsAre(0, 1, 2, 0)) << string;
  }
  EXPECT_THAT(replay_string("--policy nfu --tick marks", "refs: 1 2 | 3 4").err,
              HasSubstr("unclear where the ticks fall"));
}

TEST(ReplayQuotas, StandBesideGlobalReplacementInOneTable) {
  // A goes round two pages, and B never comes back to one. Under global LRU, B pushes A's pages out.
  const std::string string = "A:1 B:1 A:2 B:2 A:1 B:3 A:2 B:4 A:1";
  const Json rows = replayed_string("--policy lru --quotas 2,1 --quotas working-set:window=2", string)["rows"];
  ASSERT_EQ(rows.size(), 4U);
  EXPECT_EQ(rows[0]["faults_by_process"], (Json{{"A", 2}, {"B", 4}}));
  EXPECT_EQ(std::tuple(rows[1]["faults"], rows[1]["frames"]), std::tuple(6, 4));
  EXPECT_EQ(std::tuple(rows[2]["quotas"], rows[2]["frames"]), std::tuple("none", 3));
  EXPECT_EQ(rows[2]["faults_by_process"], (Json{{"A", 5}, {"B", 4}}));
  const std::string text = replay_string("--policy lru --quotas 2,1 --steps", string).out;
  EXPECT_THAT(text, testing::ContainsRegex("lru, quotas 2,1 +3 +6 +2 +4 .*\nlru, global +3 +9 +5 +4 "));
  EXPECT_THAT(text, HasSubstr("B: frame 2"));
  EXPECT_EQ(replayed_string("--policy lru --quotas 2", string)["rows"][0]["frames"], 4);
}

TEST(ReplayQuotas, GiveThePublishedAnswerOfACourse) {
  SKIP_WITHOUT_PUBLIC_TRACES();
  const Json row =
      json_of("replay --policy lru --quotas 8,8 " + public_trace("formats/two-processes.trace.xz"))["rows"][0];
  EXPECT_EQ(std::tuple(row["faults"], row["writes"]), std::tuple(19'558, 7'507));
}

TEST(ReplayPattern, GivesTheReferencesThatRunDoes) {
  const Scratch scratch;
  const std::string scenario =
      scratch.write("s.toml", "[[process]]\npattern='zipf'\npages=50\nwrites=0.3\nreferences=2000\n");
  const Json run = json_of("run " + scenario + " --frames 9 --seed 4")["system"];
  const std::string replay = "replay --pattern zipf:pages=50:writes=0.3:references=2000 --policy lru --frames 9";
  const Json row = json_of(replay + " --seed 4")["rows"][0];
  EXPECT_EQ(std::tuple(row["faults"], row["writes"]), std::tuple(run["faults"], run["disk_writes"]));
  EXPECT_NE(json_of(replay)["rows"][0]["faults"], row["faults"]);

  const std::string matrix =
      "replay --policy lru --frames 1 --page-size 512 --pattern matrix:rows=128:columns=128:element_size=4";
  EXPECT_EQ(json_of(matrix)["rows"][0]["faults"], 128);
  EXPECT_EQ(json_of(matrix + ":order=column")["rows"][0]["faults"], 128 * 128);
  EXPECT_EQ(json_of(matrix + " --drop-repeats")["references"], 128);
  EXPECT_THAT(run_pagelab(words_of("replay --pattern uniform:skew=2")).err, HasSubstr("unknown option \"skew\""));
}

}  // namespace
}  // namespace pagelab::test
