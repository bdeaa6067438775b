#include "tests/cli/output/html/page.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;
using TimedReport = ReportPage;

constexpr const char* kBrief = " --set run.references=20k --set run.warmup=0";

TEST_F(TimedReport, PlotsAFit) {
  const Json result = show("fit gzip --set process.references=100k --set disk.latency=10us --within 50%");
  EXPECT_THAT(text_of("h1"), HasSubstr("gzip needs"));
  Json finished = result["rows"];
  ASSERT_TRUE(finished[0]["stopped"]) << "one frame is far too slow";
  finished.erase(0);
  for (Json& row : finished) row["kib"] = 4 * row["frames"].get<int>();
  EXPECT_THAT(drawn("slowdown", 0, "x"), same_as(field_of(finished, "/kib")));
  EXPECT_THAT(drawn("slowdown", 0, "y"), same_as(field_of(finished, "/slowdown")));
}

TEST_F(TimedReport, PlotsARun) {
  const Json result =
      show("run sort gzip --frames 24 --set os.allocation=pff:lower=300,upper=9000 --set run.references=20k");
  const Json& intervals = result["intervals"];
  const Json& parts = result["system"]["eat_parts_ns"];
  EXPECT_THAT(text_of("h1"), HasSubstr("an access takes"));
  EXPECT_THAT(drawn("access-parts", 0, "x"), same_as({parts["tlb"], parts["walk"], parts["memory"], parts["kernel"],
                                                      parts["disk_queue"], parts["disk_service"]}));
  EXPECT_EQ(of_chart("access-parts", "chart.scales.x.type"), "linear");
  EXPECT_THAT(drawn("utilisation", 0, "y"), same_as(field_of(intervals, "/cpu_utilization")));
  EXPECT_THAT(drawn("utilisation", 1, "y"), same_as(field_of(intervals, "/disk_utilization")));
  EXPECT_THAT(drawn("quotas", 1, "y"), same_as(field_of(intervals, "/processes/quota/1")));
  const std::vector<double> held = of_chart("frames", "chart.data.datasets[1].data.map((cell) => cell.to - cell.from)");
  EXPECT_THAT(held, same_as(field_of(intervals, "/processes/resident_pages/1")));
  const std::vector<double> starts = of_chart("frames", "chart.data.datasets[1].data.map((cell) => cell.left)");
  EXPECT_THAT(starts, same_as(field_of(intervals, "/start_ns")));

  std::vector<double> rates;
  std::vector<double> waits;
  for (const Json& interval : intervals) {
    const auto second = [&](const char* field) { return interval["processes"][field][1].get<double>(); };
    if (second("user_ns") > 0) rates.push_back(1e9 * second("faults") / second("user_ns"));
    if (second("paging_ns") > 0) waits.push_back(second("paging_ns") / interval["time_ns"].get<double>());
  }
  const std::vector<double> plotted_rates =
      of_chart("fault-rates", "chart.data.datasets[1].data.map((point) => point.y)");
  EXPECT_THAT(plotted_rates, same_as(rates));
  const std::vector<double> lane =
      of_chart("states", "chart.data.datasets[1].data.filter((cell) => cell.row == 1).map((cell) => cell.y)");
  EXPECT_THAT(lane, same_as(waits));
  EXPECT_EQ(result["pff_bounds"], Json({{"lower", 300}, {"upper", 9000}}));
  EXPECT_EQ(browser_->evaluate("JSON.parse(data.textContent).plots[4].marks.map((mark) => mark.value)"),
            Json({9000, 300}));

  const Json& first = result["processes"][0];
  EXPECT_NEAR(drawn("fairness", 0, "x")[0], first["cpu_ns"]["user"].get<double>() / first["time_ns"].get<double>(),
              1e-9);
  EXPECT_EQ(json_of("run " + scratch_.write("again.toml", text_of("pre"))), result);
}

TEST_F(TimedReport, PlotsStudies) {
  const Json study = show(std::string("thrash --processes 1,2,12 --vary os.policy=fifo,clock --repeat 2") + kBrief);
  for (const int curve : {0, 1}) {
    EXPECT_THAT(drawn("utilisation", curve, "x"), same_as({1, 2, 12}));
    EXPECT_THAT(drawn("utilisation", curve, "y"), same_as(field_of(study["rows"], "/cpu_utilization", 3UL * curve, 3)));
    EXPECT_THAT(drawn("access-time", curve, "y"), same_as(field_of(study["rows"], "/eat_ns", 3UL * curve, 3)));
  }
  const std::vector<double> intervals =
      of_chart("access-time", "chart.data.datasets[0].data.map((point) => point.ci95)");
  EXPECT_THAT(intervals, same_as(field_of(study["rows"], "/ci95/eat_ns", 0, 3)));
  EXPECT_EQ(browser_->evaluate("JSON.parse(data.textContent).plots[0].marks[0].value"), study["knee"]);

  // Sizes and durations stand at their values, whichever key comes first.
  Json rows =
      show(std::string("sweep sort --frames 8 --vary memory.page_size=1KiB,4k,64KiB --vary os.policy=fifo,lru") +
           kBrief)["rows"];
  EXPECT_THAT(drawn("faults", 1, "x"), same_as({1024, 4096, 65536}));
  EXPECT_THAT(drawn("faults", 1, "y"), same_as({rows[1]["faults"], rows[3]["faults"], rows[5]["faults"]}));
  EXPECT_EQ(of_chart("faults", "chart.scales.x.type"), "logarithmic");
  rows = show(std::string("sweep sort --frames 8 --vary os.fault_cost=2ms,500us") + kBrief)["rows"];
  EXPECT_THAT(drawn("time", 0, "x"), same_as({5e5, 2e6}));
  EXPECT_THAT(drawn("time", 0, "y"), same_as({rows[1]["time_ns"], rows[0]["time_ns"]}));

  rows = show(std::string("sweep sort --frames 8 --vary os.policy=fifo,clok,lru") + kBrief, {}, 2)["rows"];
  EXPECT_EQ(of_chart("faults", "chart.data.datasets[0].data.map((point) => point.y)"),
            Json({rows[0]["faults"], nullptr, rows[2]["faults"]}));
  EXPECT_THAT(text_of("main"), HasSubstr(rows[1]["error"].get<std::string>()));
}

TEST_F(TimedReport, NamesTheKeysInItsHeadlineAndShowsEqualCurves) {
  // A loop over three pages faults on every reference with two frames, under both policies, and three times with three.
  show("sweep " + scratch_.write("loop", "1 2 3 1 2 3") + " --vary os.policy=fifo,lru --vary memory.frames=2,3");
  EXPECT_THAT(text_of("h1"), HasSubstr("fastest with os.policy = fifo, memory.frames = 3, where it takes 5"));
  EXPECT_THAT(text_of("#faults"), HasSubstr("“os.policy = fifo” is also that of “os.policy = lru”"));
  EXPECT_GT(of_chart("faults", "chart.data.datasets[1].borderWidth - chart.data.datasets[0].borderWidth"), 0);
}

TEST_F(TimedReport, KeepsAHostileNameAsText) {
  const std::string name = "=</script><!--<img src=x>{{data}}\"";
  const std::string process = "[[process]]\npattern = 'uniform'\npages = 9\nreferences = 99\nname = ";
  show("run " + scratch_.write("names.toml", process + "'" + name + "'\n" + process + "'other'\n"));
  EXPECT_EQ(of_chart("frames", "chart.data.datasets[0].label"), name);
  EXPECT_THAT(text_of("pre"), HasSubstr("</script><!--<img src=x>{{data}}"));
  EXPECT_EQ(browser_->evaluate("document.images.length"), 0);

  const auto saved = [&](const std::string& which) {
    return browser_
        ->evaluate(
            "new Promise((done) => { HTMLAnchorElement.prototype.click = () => {};"
            "URL.createObjectURL = (blob) => done(blob.text());"
            "document.querySelector('#fairness button:" +
            which + "-child').click(); })")
        .get<std::string>();
  };
  EXPECT_THAT(saved("first"), HasSubstr("\n\"'=</script><!--<img src=x>{{data}}\"\"\",0."));
  EXPECT_THAT(saved("last").substr(0, 8), HasSubstr("PNG"));
}

}  // namespace
}  // namespace pagelab::test
