#include "cli/output/html/study_plots.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/units.h"
#include "cli/output/html/page_data.h"
#include "cli/output/study_words.h"
#include "cli/output/timed_words.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kMostPartBars = 32;
constexpr std::size_t kMostKnees = 8;
constexpr std::size_t kCurvesForMap = 9;
constexpr std::size_t kMostMapSide = 40;

struct Metric {
  const char* id;
  const char* pointer;  ///< into a row
  const char* name;
  Measure measure;
  const char* caption;
};

constexpr Metric kCpuUse{"utilisation", "/cpu_utilization", "CPU utilisation", Measure::share,
                         "The share of time in which the CPU does the programs' own work."};
constexpr Metric kAccessTime{"access-time", "/eat_ns", "Effective access time", Measure::nanoseconds,
                             "The mean time of a reference, with its faults and their waits."};
constexpr Metric kDiskUse{
    "disk", "/disk_utilization", "Disk utilisation", Measure::share,
    "The share of time in which the paging device is busy, as a mean over its channels if it has several."};
constexpr Metric kPressure{
    "pressure", "/pressure/full", "Memory pressure", Measure::share,
    "The share of time in which a process is stalled for memory and no other can run: \"full\" in Linux's PSI."};
constexpr Metric kFaultCount{"faults", "/faults", "Faults", Measure::count, "Major and minor, in the measured time."};
constexpr Metric kElapsed{"time", "/time_ns", "Simulated time", Measure::nanoseconds,
                          "From the warm-up's end to the run's."};
constexpr Metric kSlowdown{"slowdown", "/slowdown", "Slowdown", Measure::real,
                           "The time for the same work, as a multiple of the time with memory to spare."};
constexpr Metric kFairness{"fairness", "/fairness/least_share", "Fairness", Measure::share,
                           "What the least served process had of an equal share of the CPU."};

Plot::Point point_of(const StudyLayout::Spot& spot, const Metric& metric) {
  const Json& row = *spot.row;
  const Json::json_pointer path(metric.pointer);
  Plot::Point point{spot.x};
  if (!row.contains(path)) return point;  // it failed, or was stored before results had this field
  point.y = row[path].get<double>();
  if (row.contains("ci95") && row["ci95"].contains(path)) point.ci95 = row["ci95"][path].get<double>();
  return point;
}

Plot metric_plot(const Json& result, const StudyLayout& layout, const Metric& metric) {
  Plot plot{.id = metric.id,
            .kind = layout.x.measure == Measure::name ? Plot::Kind::bars : Plot::Kind::lines,
            .title = metric.name,
            .caption = metric.caption + layout.remark,
            .x = layout.x,
            .y = {metric.name, metric.measure}};
  if (result["repeat"] > 1)
    plot.caption += fmt::format(" Means over {} seeds, with 95 % confidence intervals.", result["repeat"].dump());
  for (const StudyLayout::Curve& curve : layout.curves) {
    Plot::Series& series = plot.series.emplace_back(Plot::Series{curve.name});
    for (const StudyLayout::Spot& spot : curve.spots) series.points.push_back(point_of(spot, metric));
  }
  return plot;
}

Plot part_shares_plot(const Json& result, const StudyLayout& layout) {
  Plot plot{.id = "access-parts",
            .kind = Plot::Kind::shares,
            .title = "Where access time goes",
            .caption = "The parts of the effective access time at each point.",
            .x = {fmt::format("{}", fmt::join(layout.keys, ", ")), Measure::name},
            .y = {"Share of access time", Measure::share}};
  for (const TimePart& part : kAccessParts) plot.series.push_back({part.label});
  const Json& rows = result["rows"];
  for (const std::size_t i : spread(rows.size(), kMostPartBars)) {
    const auto x = static_cast<double>(plot.x.names.size());
    plot.x.names.push_back(values_text(rows[i], layout.keys));
    if (rows[i].contains("error")) {
      plot.series[0].points.push_back({x});
      continue;
    }
    for (std::size_t part = 0; part < kAccessParts.size(); ++part) {
      const double time = rows[i]["eat_parts_ns"][kAccessParts[part].field];
      plot.series[part].points.push_back({x, ratio(time, rows[i]["eat_ns"].get<double>())});
    }
  }
  if (rows.size() > kMostPartBars)
    plot.caption +=
        fmt::format(" Only {} of {} points are shown, evenly picked.", kMostPartBars, format_count(rows.size()));
  return plot;
}

/// For more curves than the eye can follow: a row for each.
Plot overview_plot(const StudyLayout& layout) {
  Plot plot{.id = "overview",
            .kind = Plot::Kind::map,
            .title = "Effective access time at a glance",
            .caption = "A cell for each point; a cross marks one that failed." + layout.remark,
            .x = {layout.x.title, Measure::name},
            .y = {kAccessTime.name, kAccessTime.measure},
            .series = {{}},
            .rows = {"", Measure::name}};
  std::map<double, const Json*> values;
  for (const StudyLayout::Curve& curve : layout.curves) {
    for (const StudyLayout::Spot& spot : curve.spots) values.emplace(spot.x, spot.row);
  }
  const std::vector<std::pair<double, const Json*>> ordered(values.begin(), values.end());
  std::map<double, double> columns;
  for (const std::size_t i : spread(ordered.size(), kMostMapSide)) {
    columns[ordered[i].first] = static_cast<double>(plot.x.names.size());
    plot.x.names.push_back(value_text((*ordered[i].second)[layout.x_key]));
  }
  for (const std::size_t i : spread(layout.curves.size(), kMostMapSide)) {
    std::map<double, double> unfilled = columns;
    for (const StudyLayout::Spot& spot : layout.curves[i].spots) {
      const auto column = unfilled.extract(spot.x);
      if (column)
        plot.series[0].points.push_back({column.mapped(), point_of(spot, kAccessTime).y, {}, plot.rows.names.size()});
    }
    plot.rows.names.push_back(layout.curves[i].name);
  }
  if (std::max(ordered.size(), layout.curves.size()) > kMostMapSide) {
    plot.caption += fmt::format(" Only {} × {} of {} × {} are shown, evenly picked.", plot.rows.names.size(),
                                columns.size(), format_count(layout.curves.size()), format_count(ordered.size()));
  }
  return plot;
}

/// A curve that holds up to its last degree has no knee to show.
std::vector<Plot::Mark> knee_marks(const Json& result, const StudyLayout& layout) {
  std::uint64_t last = 0;
  for (const Json& row : result["rows"]) {
    if (!row.contains("error")) last = std::max<std::uint64_t>(last, row["processes"]);
  }
  std::map<std::uint64_t, std::vector<std::string>> owners;
  for (const Json& curve : result["curves"]) {
    if (curve["knee"] < last) owners[curve["knee"]].push_back(values_text(curve["values"], layout.curve_keys));
  }
  std::vector<Plot::Mark> marks;
  if (owners.size() > kMostKnees) return marks;
  for (const auto& [knee, names] : owners) {
    const std::string whose = names.size() == result["curves"].size() ? ""
                              : names.size() > 2                      ? fmt::format(" ({} curves)", names.size())
                                                                      : fmt::format(" ({})", fmt::join(names, "; "));
    marks.push_back({"x", static_cast<double>(knee), fmt::format("knee at {}{}", knee, whose)});
  }
  return marks;
}

}  // namespace

std::vector<Plot> thrash_plots(const Json& result, const StudyLayout& layout) {
  std::vector<Plot> plots;
  for (const Metric& metric : {kCpuUse, kAccessTime, kDiskUse, kPressure, kFairness}) {
    plots.push_back(metric_plot(result, layout, metric));
    plots.back().marks = knee_marks(result, layout);
  }
  if (!plots[0].marks.empty()) plots[0].caption += " The knee is the last degree within a tenth of the peak.";
  plots.insert(plots.begin() + 2, part_shares_plot(result, layout));
  if (layout.curves.size() >= kCurvesForMap) plots.push_back(overview_plot(layout));
  return plots;
}

std::vector<Plot> sweep_plots(const Json& result, const StudyLayout& layout) {
  std::vector<Plot> plots;
  if (layout.curves.size() >= kCurvesForMap) plots.push_back(overview_plot(layout));
  for (const Metric& metric : {kAccessTime, kFaultCount, kCpuUse, kElapsed}) {
    plots.push_back(metric_plot(result, layout, metric));
  }
  if (std::ranges::any_of(result["rows"], [](const Json& row) { return row.contains("slowdown"); })) {
    plots.push_back(metric_plot(result, layout, kSlowdown));
  }
  plots.push_back(part_shares_plot(result, layout));
  const auto is_unfair = [](const Json& row) { return row.value(Json::json_pointer(kFairness.pointer), 1.0) < 1; };
  if (std::ranges::any_of(result["rows"], is_unfair)) plots.push_back(metric_plot(result, layout, kFairness));
  return plots;
}

}  // namespace pagelab::cli
