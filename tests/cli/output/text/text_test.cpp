#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "cli/output/text/chart.h"
#include "cli/output/text/csv.h"
#include "cli/output/text/table.h"

namespace pagelab::cli {
namespace {

TEST(TextTable, AlignsByDisplayWidthAndEscapesControls) {
  TextTable table({{"name", Align::left}, {"time"}});
  table.add({"日本語", "5 µs"});
  table.add({"é", "10 ms"});
  EXPECT_EQ(table.render(1), " name     time\n 日本語   5 µs\n é       10 ms\n");
  table.add({"\x1b[2J"});
  EXPECT_EQ(table.render().find('\x1b'), std::string::npos);
}

TEST(Csv, FlattensQuotesAndDisarms) {
  const auto rows = Json::parse(
      R"([{"name": "=1+1", "ns": {"user": -1, "idle": 0.5}}, {"name": "a,\"b\"", "more": true, "ns": {"user": null}}])");
  EXPECT_EQ(csv(rows), "name,ns.user,ns.idle,more\n'=1+1,-1,0.5,\n\"a,\"\"b\"\"\",,,true\n");
}

TEST(Chart, DrawsPointsLinesAndTheMark) {
  const LineChart chart{.x = {"n"},
                        .y = {"%"},
                        .series = {{"up", {{0, 0}, {4, 4}}}, {"flat", {{0, 2}, {8, 2}}}},
                        .mark = LineChart::Mark{4, "knee"},
                        .width = 9,
                        .height = 5};
  EXPECT_THAT(render(chart), testing::StartsWith("%\n"
                                                 "  4 ┤    ●\n"
                                                 "  3 ┤   ·┊\n"
                                                 "  2 ┤○·······○\n"
                                                 "  1 ┤ ·  ┊\n"
                                                 "  0 ┤●   ┊\n"
                                                 "    └┬───┬───┬\n"
                                                 "     0   4   8\n"));
  EXPECT_THAT(render(chart), testing::HasSubstr("┊ knee"));
}

TEST(Chart, SaysWhereAHiddenCurveIs) {
  const LineChart chart{.series = {{"a", {{0, 0}, {4, 100}}}, {"b", {{0, 0}, {4, 100}}}, {"c", {{0, 0}, {4, 99}}}}};
  EXPECT_THAT(render(chart), testing::HasSubstr("● a   ○ b (same as ●)   ▲ c (behind ●)"));
}

TEST(Chart, CopesWithLittleData) {
  EXPECT_EQ(render(LineChart{}), "");
  EXPECT_THAT(render({.series = {{"", {{1, 0}}}}}), testing::HasSubstr("0 ┤●"));
  EXPECT_THAT(render({.y = {.logarithmic = true}, .series = {{"", {{1, 0}, {2, 100}}}}}), testing::HasSubstr("100 ┤●"));
}

TEST(Chart, Bars) {
  EXPECT_EQ(bar(0.625, 4), "██▌ ");
  EXPECT_EQ(bar(7, 2), "██");
  EXPECT_EQ(bar(-1, 2), "  ");
}

}  // namespace
}  // namespace pagelab::cli
