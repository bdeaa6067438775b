#include <fmt/format.h>

#include "cli/output/html/report.h"
#include "tests/cli/timed/commands.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

constexpr std::size_t kLargestPage = 3'000'000;

std::string page_of(const std::string& line, std::vector<std::string> more = {}) {
  const Scratch scratch;
  more.insert(more.end(), {"--html", scratch.path("report.html")});
  const Finished finished = run_pagelab(words_of(line, more));
  EXPECT_EQ(finished.status, 0) << finished.err;
  return read_file(scratch.path("report.html"));
}

void expect_small(const std::string& page, const std::string& admission) {
  EXPECT_LT(page.size(), kLargestPage);
  EXPECT_TRUE(page.find(admission) != std::string::npos) << admission;
}

TEST(ReportFile, GoesWithEachFormOfOutputAndChangesNone) {
  const Scratch scratch;
  for (const char* command : {"replay --refs 1,2,1", "inspect --refs 1,2,1", "run sort --set run.references=99"}) {
    for (const char* form : {"", " --json", " --csv"}) {
      const std::string line = std::string(command) + form;
      const std::string path = scratch.write("report.html", "old");
      const Finished finished = run_pagelab(words_of(line, {"--html", path}));
      EXPECT_EQ(finished.out, run_pagelab(words_of(line)).out) << line;
      EXPECT_THAT(finished.err, HasSubstr("Wrote the report to " + path));
      EXPECT_TRUE(read_file(path).find("Chart.js Contributors") != std::string::npos) << line;
    }
  }
}

TEST(ReportFile, SaysWhyProcessesSeemToHoldMoreFramesThanThereAre) {
  EXPECT_NE(page_of("run shared-editor").find("rises above the 128 frames of memory"), std::string::npos);
  EXPECT_EQ(page_of("run --refs 1,2,3,1 --frames 2").find("rises above"), std::string::npos);
}

TEST(ReportFile, RefusesABadPathBeforeAnyWork) {
  const Scratch scratch;
  const std::string trace = scratch.write("trace.txt", "1 2 3");
  for (const char* command : {"run", "thrash", "sweep --repeat 2", "replay", "inspect"}) {
    for (const auto& [path, cause] : {std::pair<std::string, std::string>{trace, "is an input"},
                                      {scratch.path("no/report.html"), "folder does not exist"},
                                      {"-", "name a file"}}) {
      const Finished finished = run_pagelab(words_of(command, {trace, "--html", path}));
      EXPECT_EQ(finished.status, 2) << command;
      EXPECT_THAT(finished.err, HasSubstr(cause));
      EXPECT_EQ(finished.out, "");
    }
  }
  EXPECT_EQ(read_file(trace), "1 2 3");
}

TEST(ReportFile, AFullDiskLeavesTheOldFile) {
  const Scratch scratch;
  const std::string path = scratch.write("report.html", "old");
  const Finished finished =
      execute({"sh", "-c", R"(ulimit -f 64; exec "$0" replay --refs 1,2 --html "$1")", program(), path});
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.err, HasSubstr("cannot write " + path));
  EXPECT_THAT(finished.out, HasSubstr("faults"));
  EXPECT_EQ(read_file(path), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path()), {}), 1);
}

TEST(ReportFile, AShardSaysWhatIsMissing) {
  const Scratch scratch;
  expect_small(page_of("sweep sort --set run.references=9 --vary seed=1..3 --shard 2/3 --out " + scratch.path("runs")),
               R"(["not run yet","2"])");
}

TEST(ReportSize, ManyProcessesAreGrouped) {
  const Scratch scratch;
  const std::string scenario = "[[process]]\npattern = 'uniform'\npages = 2\nreferences = 3\ncount = 10000\n";
  expect_small(page_of("run " + scratch.write("many.toml", scenario)), "10,000 processes are taken together");
}

TEST(ReportSize, LongStepTablesAreCut) {
  std::string string;
  for (int i = 0; i < 1000; ++i) string += fmt::format("{} ", i % 70);
  expect_small(page_of("replay --policy lru-matrix --frames 64 --steps --csv --refs", {string}), R"("total":1000)");
}

TEST(ReportSize, LongCurvesAreThinned) {
  expect_small(page_of("replay --refs 1,2w,3,1 --policy lru --frames 1..20000 --csv"), "Thinned from 20,000 points");
}

/// The rows are copies of one real row, since running them would take minutes.
TEST(ReportSize, ALargeStudyIsThinned) {
  auto result =
      nlohmann::ordered_json::parse(run_pagelab(words_of("sweep sort --set run.references=999 --repeat 2 --json")).out);
  const auto sample = result["rows"][0];
  result["vary"] = {{"seed", nlohmann::ordered_json::array()}, {"process.name", nlohmann::ordered_json::array()}};
  result["rows"].clear();
  for (int i = 0; i < 15 * 800; ++i) {
    auto& row = result["rows"].emplace_back();
    for (const char* field : {"eat_ns", "faults", "cpu_utilization", "time_ns"})
      row["ci95"][field] = row[field] = 1.0 / (3 + i % 97);
    row["ci95"]["fairness"] = row["fairness"] = {{"least_share", 1.0 / (3 + i % 97)}};
    row["eat_parts_ns"] = sample["eat_parts_ns"];
    row["seed"] = i % 800;
    row["process.name"] = std::string(200, '<') + std::to_string(i / 800);
    if (i % 11 == 0) row["error"] = std::string(900, '<');
  }
  expect_small(cli::report_page(cli::study_report(result, result["rows"].size())), "Only 12 of 15 series are shown");
}

}  // namespace
}  // namespace pagelab::test
