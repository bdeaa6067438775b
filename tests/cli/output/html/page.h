#pragma once

#include "tests/cli/output/html/browser.h"
#include "tests/cli/timed/commands.h"

namespace pagelab::test {

/// Opens reports in a browser. At the end, the page must have made no complaint.
class ReportPage : public testing::Test {
 protected:
  void SetUp() override {
    if (!Browser::is_installed()) GTEST_SKIP() << "chromium is not on PATH";
    browser_ = std::make_unique<Browser>();
  }
  void TearDown() override { expect_no_complaint(); }

  void expect_no_complaint() const {
    if (!browser_) return;
    EXPECT_THAT(browser_->complaints(), testing::IsEmpty());
  }

  /// Runs a command, opens its report, and returns its JSON.
  Json show(const std::string& line, std::vector<std::string> more = {}, int status = 0) {
    expect_no_complaint();
    more.insert(more.end(), {"--json", "--html", path_});
    const Finished finished = run_pagelab(words_of(line, more));
    if (finished.status != status) throw std::runtime_error(line + ": " + finished.err);
    browser_->open(path_);
    return Json::parse(finished.out);
  }

  /// Evaluates `expression`, in which `chart` is the live chart of the section `id`.
  Json of_chart(const std::string& id, const std::string& expression) {
    return browser_->evaluate("((chart) => " + expression + ")(Chart.getChart(document.querySelector('#" + id +
                              " canvas')))");
  }

  /// The `x` or `y` values of a series of lines or bars, read back from the pixels where they are drawn.
  std::vector<double> drawn(const std::string& id, int series, const std::string& axis) {
    return of_chart(id, "chart.getDatasetMeta(" + std::to_string(series) +
                            ").data.filter((at) => !at.skip).map((at) => chart.scales." + axis +
                            ".getValueForPixel(at." + axis + "))");
  }

  void press(const char* key, int times = 1) {
    for (int i = 0; i < times; ++i) browser_->call("Input.dispatchKeyEvent", {{"type", "keyDown"}, {"key", key}});
  }

  std::string text_of(const std::string& selector) {
    return browser_->evaluate("document.querySelector('" + selector + "').textContent.replaceAll('\\u00a0', ' ')");
  }

  Scratch scratch_;
  std::string path_ = scratch_.path("report.html");
  std::unique_ptr<Browser> browser_;
};

MATCHER(IsCloseTo, "") {
  return std::abs(std::get<0>(arg) - std::get<1>(arg)) <= 1e-9 * (1 + std::abs(std::get<1>(arg)));
}

inline auto same_as(const std::vector<double>& values) {
  return testing::AllOf(testing::Not(testing::IsEmpty()), testing::Pointwise(IsCloseTo(), values));
}

}  // namespace pagelab::test
