// Random inputs go through each command that takes a trace or addresses, and every view: terminal, JSON, CSV and HTML.
// Case N has the seed N, and PAGELAB_VIEW_CASES=1000 draws more of them.
#include <fmt/format.h>

#include <regex>
#include <set>

#include "base/names.h"
#include "base/random.h"
#include "base/units.h"
#include "tests/cli/timed/commands.h"

namespace pagelab::test {
namespace {

using Words = std::vector<std::string>;

/// A trace in one of the ways that people write them, and a size of memory for it.
struct DrawnCase {
  explicit DrawnCase(std::uint64_t seed) : random(seed) {
    const std::string spelling = one_of({"{0}", "{1:c}", "{2:c}", "P{0}", "page_{0}", "0x{0:x}abc", "R 0x{0:x}000"});
    const std::string joint = spelling.starts_with("R ") ? "\n" : one_of({" ", ", ", "\n", "\r\n"});
    const std::uint64_t range = 1 + random.below(9);
    pages.resize(3 + random.below(40));
    for (int& page : pages) {
      page = static_cast<int>(random.below(range));
      text += fmt::format(fmt::runtime(spelling), page + 1, 'g' + page, 'A' + page) + joint;
    }
    frames = 1 + random.below(6);
  }

  std::string one_of(const Words& choices) { return choices[random.below(choices.size())]; }

  /// A plain list with the most recent page last, which shares nothing with the program.
  std::size_t lru_faults() const {
    std::vector<int> resident;
    std::size_t faults = 0;
    for (const int page : pages) {
      if (std::erase(resident, page) == 0) ++faults;
      resident.push_back(page);
      if (resident.size() > frames) resident.erase(resident.begin());
    }
    return faults;
  }

  Random random;
  std::vector<int> pages;
  std::string text;
  std::uint64_t frames;
};

std::string output_in_view(const std::string& line, const Words& view) {
  const Finished finished = run_pagelab(words_of(line, view));
  if (finished.status != 0 || finished.out.empty())
    throw std::runtime_error(
        fmt::format("{} {}: exit {}: {}", line, fmt::join(view, " "), finished.status, finished.err));
  return finished.out;
}

/// One cell of the first row of a CSV that has no comma inside a cell.
std::string first_cell(const std::string& csv, std::string_view column) {
  const std::vector<std::string_view> lines = split(csv, "\n");
  const std::vector<std::string_view> header = split(lines.at(0), ",");
  return std::string(split(lines.at(1), ",").at(std::ranges::find(header, column) - header.begin()));
}

/// Runs a command in all four views, holds them to one another, and returns the JSON.
/// `faults` points at a count in the JSON which the first row of the CSV must show too. So must the terminal, behind
/// the pattern `lead`, for a command that prints it.
Json through_every_view(const std::string& line, const std::string& faults, const Scratch& scratch,
                        const std::string& lead = "") {
  SCOPED_TRACE(line);
  const std::string terminal = output_in_view(line, {});
  const std::string csv = output_in_view(line.substr(0, line.find("--steps")), {"--csv"});  // a CSV has no steps
  Json result = Json::parse(output_in_view(line, {"--json", "--html", scratch.path("report.html")}));

  static const std::regex kNoNumber(R"(\b(nan|inf|null)\b)");
  EXPECT_FALSE(std::regex_search(terminal + csv, kNoNumber));
  const std::uint64_t count = result.at(Json::json_pointer(faults));
  EXPECT_EQ(first_cell(csv, "faults"), std::to_string(count));
  if (!lead.empty()) {
    EXPECT_THAT(terminal, testing::ContainsRegex(lead + format_count(count) + " "));
  }
  if (result.contains("rows")) {
    EXPECT_EQ(std::ranges::count(csv, '\n'), std::ssize(result["rows"]) + 1);
  }

  const std::string page = read_file(scratch.path("report.html"));
  const std::size_t start = page.find('>', page.find("id=\"data\"")) + 1;
  const Json report = Json::parse(page.substr(start, page.find("</script>", start) - start));
  EXPECT_FALSE(report.at("finding").get<std::string>().empty());
  for (const Json& plot : report.at("plots")) {
    for (const Json& series : plot.at("series")) {
      for (const Json& point : series.at("points")) EXPECT_TRUE(point.at("x").is_number() && point.at("y").is_number());
    }
  }
  return result;
}

void check_untimed_commands(DrawnCase& drawn, const std::string& trace, const Scratch& scratch) {
  const std::string others = drawn.one_of({"", ",opt", ",clock,aging", ",arc,wsclock,nru"});
  const std::string replay = fmt::format("replay {} --policy lru{} --frames {}{} {}", trace, others, drawn.frames,
                                         drawn.one_of({"", ",7,12"}), drawn.one_of({"", "--steps"}));
  EXPECT_EQ(through_every_view(replay, "/rows/0/faults", scratch, "\nlru +[0-9]+ +")["rows"][0]["faults"],
            drawn.lru_faults());

  const Json inspected = through_every_view("inspect " + trace, "/lifetime/0/faults", scratch);
  EXPECT_EQ(inspected["references"], drawn.pages.size());
  EXPECT_EQ(inspected["pages"], std::set(drawn.pages.begin(), drawn.pages.end()).size());

  const std::string copy = scratch.path(drawn.one_of({"copy.pgt", "copy.csv"}));
  EXPECT_EQ(run_pagelab({"convert", trace, "-o", copy}).status, 0);
  const std::string again = fmt::format("replay {} --policy lru --frames {}", copy, drawn.frames);
  EXPECT_EQ(json_of(again)["rows"][0]["faults"], drawn.lru_faults());
}

void check_timed_commands(DrawnCase& drawn, const std::string& trace, const Scratch& scratch) {
  const std::string disk = drawn.one_of({"textbook", "desktop-hdd", "laptop-nvme", "phone-zram"});
  const std::string machine = fmt::format("{} --frames {} --set disk.preset={}", trace, drawn.frames, disk);
  EXPECT_EQ(through_every_view("run --check " + machine, "/system/faults", scratch, "\n  faults +")["system"]["faults"],
            drawn.lru_faults());

  const std::string second_axis = drawn.one_of({"", " --vary tlb.entries=0,4", " --vary os.fault_cost=0,1us,1ms"});
  const std::string sweep = "sweep " + machine + " --vary os.policy=lru,clock" + second_axis;
  EXPECT_EQ(through_every_view(sweep, "/rows/0/faults", scratch)["rows"][0]["faults"], drawn.lru_faults());

  const std::string thrash =
      fmt::format("thrash {} --set run.warmup=0 --set run.references=200 --processes {} {}", trace,
                  drawn.one_of({"1", "1,4", "2..4"}),
                  drawn.one_of({"", "--preset phone-zram", "--vary os.load_control=none,working-set"}));
  EXPECT_EQ(through_every_view(thrash, "/rows/0/faults", scratch)["rows"][0]["references"], 200);
}

void check_translate(DrawnCase& drawn, const Scratch& scratch) {
  std::string addresses;
  for (const int page : drawn.pages) addresses += fmt::format("{},", 256 * page + drawn.random.below(256));
  const std::string line =
      fmt::format("translate --refs {} --page-size 256 --frames {} {}", addresses, drawn.frames,
                  drawn.one_of({"", "--set tlb.entries=0", "--set page_table.levels=1", "--set tlb.second_entries=8"}));
  const Json result = Json::parse(output_in_view(line, {"--json", "--html", scratch.path("report.html")}));
  EXPECT_EQ(result["faults"], drawn.lru_faults());
  EXPECT_THAT(output_in_view(line, {"--steps"}), testing::HasSubstr(fmt::format(", {} fault", drawn.lru_faults())));
  EXPECT_EQ(first_cell(output_in_view(line, {"--csv"}), "physical"), result["rows"][0]["physical"].dump());
}

std::uint64_t number_of_cases() {
  const char* told = std::getenv("PAGELAB_VIEW_CASES");
  return told != nullptr ? parse_count(told, 1, 1'000'000) : 16;
}

}  // namespace

TEST(Views, AgreeWithEachOtherAndWithAPlainModelOnRandomInputs) {
  for (std::uint64_t seed = 1; seed <= number_of_cases() && !HasFailure(); ++seed) {
    DrawnCase drawn(seed);
    SCOPED_TRACE(fmt::format("seed {}, with the trace: {}", seed, drawn.text));
    const Scratch scratch;
    const std::string trace = scratch.write("trace", drawn.text);
    EXPECT_NO_THROW(check_untimed_commands(drawn, trace, scratch));
    EXPECT_NO_THROW(check_timed_commands(drawn, trace, scratch));
    EXPECT_NO_THROW(check_translate(drawn, scratch));
  }
}

TEST(Views, OfEveryListHaveTheSameRows) {
  for (const std::string what : {"policies", "prefetchers", "allocators", "controllers", "presets", "scenarios",
                                 "traces", "patterns", "formats", "exercises", "keys"}) {
    const Json rows = json_of("list " + what)["rows"];
    EXPECT_EQ(std::ranges::count(run_pagelab({"list", what, "--csv"}).out, '\n'), std::ssize(rows) + 1) << what;
    const std::string terminal = run_pagelab({"list", what}).out;
    for (const Json& row : rows) EXPECT_THAT(terminal, testing::HasSubstr(row["name"].get<std::string>()));
  }
}

}  // namespace pagelab::test
