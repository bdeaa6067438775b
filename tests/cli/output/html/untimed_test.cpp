#include "tests/cli/output/html/page.h"

namespace pagelab::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;
using UntimedReport = ReportPage;

constexpr const char* kBeladysString = "1 2 3 4 1 2 5 1 2 3 4 5";

TEST_F(UntimedReport, PlotsAndStepsThroughAReplay) {
  const Json result = show("replay --policy fifo,lru --frames 3,4 --refs", {kBeladysString});
  EXPECT_EQ(text_of("h1"), "With 4 frames, where their ratio is widest, lru has 8 faults and fifo has 10; OPT has 6.");
  EXPECT_THAT(drawn("faults", 0, "y"), same_as(field_of(result["rows"], "/faults", 0, 2)));
  EXPECT_THAT(drawn("faults", 1, "y"), same_as(field_of(result["rows"], "/faults", 2, 2)));
  EXPECT_THAT(drawn("faults", 2, "y"), same_as({7, 6}));
  EXPECT_EQ(result["rows"].size(), 4);
  EXPECT_FALSE(result.contains("steps"));

  press("ArrowRight", 4);
  press("ArrowLeft");
  EXPECT_EQ(text_of(".story"), "Reading page 4 faults. Evicted: 1. Faults so far: 4 in 4 of 12 references.");
  EXPECT_EQ(
      browser_->evaluate("[...document.querySelectorAll('.frame.now')].map((cell) => cell.firstChild.data).join()"),
      "4,2,3");
  browser_->evaluate("document.querySelector('.steps button:last-child').click()");
  EXPECT_THAT(text_of(".story"), HasSubstr("9 in 12 of 12"));
}

TEST_F(UntimedReport, PlotsAnInspection) {
  const Json result = show("inspect --refs", {"a b a c g a f c g a f d b g"});
  EXPECT_THAT(drawn("lifetime", 0, "y"), same_as(field_of(result["lifetime"], "/lifetime")));
  EXPECT_THAT(drawn("working-set", 0, "x"), same_as(field_of(result["working_set"], "/window")));
  EXPECT_THAT(drawn("working-set", 0, "y"), same_as(field_of(result["working_set"], "/mean_pages")));
  EXPECT_THAT(drawn("page-size", 2, "y"), same_as(field_of(result["page_overhead"]["rows"], "/bytes", 1, 10)));
  std::vector<double> reuse = field_of(result["reuse_distances"], "/references");
  reuse.push_back(result["pages"]);
  EXPECT_THAT(drawn("reuse", 0, "x"), same_as(reuse));
  EXPECT_EQ(of_chart("access-map",
                     "chart.data.datasets[0].data.toSorted((a, b) => a.left - b.left)"
                     ".map((cell) => chart.scales.y.options.ticks.callback.call(chart.scales.y, cell.row)).join('')"),
            "abacgafcgafdbg");

  const Json at = of_chart("access-map",
                           "{ const cell = chart.getDatasetMeta(0).data[0].getCenterPoint();"
                           "chart.canvas.scrollIntoView(); const box = chart.canvas.getBoundingClientRect(); return "
                           "[box.x + cell.x, box.y + cell.y]; }");
  browser_->call("Input.dispatchMouseEvent", {{"type", "mouseMoved"}, {"x", at[0]}, {"y", at[1]}});
  EXPECT_EQ(of_chart("access-map",
                     "new Promise((done) => requestAnimationFrame(() => done(chart.tooltip.body[0].lines[0])))"),
            "Share of the band's pages used: 100 %");
}

TEST_F(UntimedReport, TheChecksNoticeAPageThatIsWrong) {
  const Json result = show("replay --policy fifo --frames 3,4 --refs", {kBeladysString});
  const auto open_with = [&](const std::string& old, const std::string& changed) {
    std::string page = read_file(path_);
    browser_->open(scratch_.write("changed.html", page.replace(page.find(old), old.size(), changed)));
  };
  open_with("<main>", "<script>console.error('wrong')</script><main>");
  EXPECT_THAT(browser_->complaints(), Contains(HasSubstr("wrong")));
  open_with("<main>", "<img src='elsewhere.png'><main>");
  EXPECT_THAT(browser_->complaints(), Contains(HasSubstr("request: file://" + scratch_.path("elsewhere.png"))));
  EXPECT_THAT(browser_->complaints(), Contains(HasSubstr("Content Security Policy")));
  open_with(R"({"x":3,"y":9})", R"({"x":3,"y":8})");
  EXPECT_THAT(drawn("faults", 0, "y"), Not(same_as(field_of(result["rows"], "/faults"))));
}

}  // namespace
}  // namespace pagelab::test
