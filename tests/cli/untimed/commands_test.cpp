#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "tests/cli/timed/commands.h"

namespace pagelab::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using Words = std::vector<std::string>;

constexpr const char* kBelady = "1 2 3 4 1 2 5 1 2 3 4 5";

TEST(ReplayCommand, PointsOutBeladysAnomaly) {
  const Words words = {"replay", "--refs", kBelady, "--policy", "FIFO,lru", "--frames", "4,3"};
  const json result = json_of_words(words);
  EXPECT_EQ(result["rows"].size(), 4);
  EXPECT_EQ(result["anomalies"], json::parse(R"([{"policy": "fifo", "prefetch": "none", "page_size": 4096,
      "frames": 3, "faults": 9, "more_frames": 4, "more_faults": 10}])"));
  const std::string text = run_pagelab(words).out;
  EXPECT_THAT(text, HasSubstr("Belady's anomaly: fifo has 9 faults with 3 frames, but 10 with 4."));
  EXPECT_THAT(text, HasSubstr("opt          3       7"));
}

TEST(ReplayCommand, TakesCapitalNamesInTheTerminalView) {
  EXPECT_THAT(run_pagelab({"replay", "--refs", "A B C a"}).out, HasSubstr("4 references to 3 pages"));
}

TEST(ReplayCommand, PrintsTheClassroomTable) {
  EXPECT_THAT(run_pagelab({"replay", "--refs", "a:w b c", "--policy", "clock", "--frames", "2", "--steps"}).out,
              HasSubstr("  time     1     2     3\n"
                        "  page     a w   b     c\n"
                        "  frame 0  a R<  a R<  c R\n"
                        "  frame 1  ·     b R   b -<\n"
                        "  fault    F     F     F\n"
                        "  victim               a\n"
                        "  written              a\n"));
}

TEST(ReplayCommand, CsvHoldsOnlyTheRowsAskedFor) {
  EXPECT_EQ(run_pagelab({"replay", "--refs", kBelady, "--policy", "fifo", "--frames", "3", "--csv"}).out,
            "policy,frames,faults,writes,prefetches,prefetches_used,fault_rate,prefetch,page_size,references,pages,"
            "prefetches_used_next\n"
            "fifo,3,9,0,0,0,0.75,none,4096,12,5,0\n");
}

TEST(ReplayCommand, ReadsAPipeAsOftenAsItNeeds) {
  EXPECT_EQ(json_of_words({"replay", "-"}, kBelady)["rows"].size(), 3 * 5);
  EXPECT_EQ(json_of_words({"replay", "-", "--policy", "opt", "--frames", "3"}, kBelady)["rows"][0]["faults"], 7);
  EXPECT_THAT(run_pagelab({"replay", "-", "--frames", "3"}, kBelady).out, HasSubstr("× OPT"));
}

TEST(ReplayCommand, TickLoadBitSeedFormatAndPrefetchHaveAnEffect) {
  const auto rows = [](const std::string& policy, Words more) {
    more.insert(more.begin(), {"replay", "--refs", "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1", "--policy", policy,
                               "--frames", "2..5"});
    std::vector<int> faults;
    const json result = json_of_words(more);
    for (const json& row : result["rows"]) faults.push_back(row["faults"]);
    return faults;
  };
  EXPECT_NE(rows("aging", {"--tick", "100"}), rows("aging", {}));
  EXPECT_NE(rows("clock", {"--load-bit", "0"}), rows("clock", {}));
  EXPECT_NE(rows("random", {"--seed", "5"}), rows("random", {}));
  EXPECT_NE(rows("lru", {"--format", "pages:unit=addresses"}), rows("lru", {}));
  EXPECT_NE(rows("lru+ng", {}), rows("lru", {}));
  EXPECT_EQ(rows("lru+ng", {}), rows("lru", {"--prefetch", "bigram"}));
}

TEST(ReplayCommand, TakesSeveralPageSizes) {
  const json rows = json_of_words({"replay", "-", "--policy", "lru", "--frames", "1", "--page-size", "4k,8k"},
                                  "0000a000 R\n0000b000 W\n0000c000 R\n")["rows"];
  EXPECT_EQ(rows[0]["faults"], 3);
  EXPECT_EQ(rows[1]["faults"], 2);
  EXPECT_EQ(rows[1]["page_size"], 8192);
}

TEST(UntimedCommands, RefuseWithTheCause) {
  std::string long_string;
  for (int i = 0; i < 1001; ++i) long_string += "1 ";
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"replay"}, "needs a trace"},
      {{"replay", "file", "--refs", "1"}, "keep one"},
      {{"replay", "--refs", "1", "--policy", "clok"}, "clock"},
      {{"replay", "--refs", "1", "--frames", "0"}, "--frames"},
      {{"replay", "--refs", "1", "--frames", "1..100000"}, "limit"},
      {{"replay", "--refs", "1", "--policy", "lru+ng", "--prefetch", "next"}, "bigram"},
      {{"replay", "--refs", "1", "--steps", "--frames", "65"}, "64 frames"},
      {{"replay", "--refs", long_string, "--steps"}, "1000 references"},
      {{"replay", "--refs", "1", "--steps", "--csv"}, "--json"},
      {{"inspect", "--refs", "1", "--json", "--csv"}, "keep one"},
      {{"inspect", "--refs", "1", "--entry-size", "0"}, "--entry-size"},
      {{"inspect", "--refs", "1", "--window", "0"}, "--window"}};
  for (const auto& [words, cause] : cases) {
    const Finished finished = run_pagelab(words);
    EXPECT_EQ(finished.status, 2) << cause;
    EXPECT_THAT(finished.err, HasSubstr(cause));
    EXPECT_EQ(finished.out, "");
  }
}

TEST(InspectCommand, SaysHowWellHugePagesWouldBeFilled) {
  std::string pages = "1024 5000";
  for (int page = 0; page < 256; ++page) pages += " " + std::to_string(2 * page);
  const auto huge = nlohmann::json::parse(run_pagelab({"inspect", "--refs", pages, "--json"}).out)["huge_pages"];
  EXPECT_EQ(huge["pages"], 3);
  EXPECT_EQ(huge["half_full"], 1);
  EXPECT_EQ(huge["waste_bytes"], (3 * 512 - 258) * 4096);
}

TEST(InspectCommand, ShowsTheSetsOfAShortString) {
  const Words words = {"inspect",     "--refs", "a b a c g a f c g a f d b g", "--window", "3", "--entry-size", "4",
                       "--page-size", "1k"};
  const json result = json_of_words(words);
  EXPECT_EQ(result["working_sets"][0]["sets"][4], json::parse(R"(["a", "c", "g"])"));
  EXPECT_EQ(result["footprint_bytes"], 6 * 1024);
  EXPECT_DOUBLE_EQ(result["page_overhead"]["optimum_bytes"], std::sqrt(2 * 6 * 1024 * 4));
  EXPECT_THAT(run_pagelab(words).out, HasSubstr("{a, c, g}"));
  EXPECT_EQ(run_pagelab({"inspect", "--refs", "1 2 1 2", "--csv"}).out, "frames,faults,lifetime\n1,4,1.0\n2,2,2.0\n");
}

TEST(PublicTraces, PagesThatTakeHalfOfTheReferences) {
  SKIP_WITHOUT_PUBLIC_TRACES();
  for (const auto& [name, pages] : {std::pair{"1", 194}, {"2", 348}, {"3", 616}}) {
    EXPECT_EQ(json_of_words({"inspect", public_trace("lirs/multi") + name + ".trace"})["pages_for_half"], pages);
  }
}

TEST(PublicTraces, LruWarKeepsItsCounts) {
  SKIP_WITHOUT_PUBLIC_TRACES();
  for (const auto& [trace, frames, faults] :
       {std::tuple{"lirs/cs.trace", "600", 4392}, {"lirs/multi1.trace", "500", 8442}}) {
    EXPECT_EQ(
        json_of_words({"replay", public_trace(trace), "--policy", "lru-war", "--frames", frames})["rows"][0]["faults"],
        faults);
  }
}

TEST(PublicTraces, FaultsAndWritesMeetTheAnswers) {
  SKIP_WITHOUT_PUBLIC_TRACES();
  const std::string answers = read_file(public_trace("answers.csv"));
  const std::vector<std::string_view> lines = split(trim(answers), "\n");
  ASSERT_GT(lines.size(), 1);
  for (const std::string_view line : std::span(lines).subspan(1)) {
    const std::vector<std::string_view> cells = split(line, ",");
    const Words row(cells.begin(), cells.end());  // trace, policy, frames, options, faults, writes, tolerance
    Words words = {"replay", public_trace(row[0]), "--policy", row[1], "--frames", row[2]};
    for (const std::string_view option : split(row[3], " ")) {
      if (!option.empty()) words.emplace_back(option);
    }
    const json result = json_of_words(words)["rows"][0];
    EXPECT_NEAR(result["faults"], std::stod(row[4]), std::stod(row[4]) * std::stod(row[6])) << line;
    EXPECT_NEAR(result["writes"], std::stod(row[5]), std::stod(row[5]) * std::stod(row[6])) << line;
  }
}

}  // namespace
}  // namespace pagelab::test
