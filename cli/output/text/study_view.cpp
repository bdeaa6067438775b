#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "cli/output/study_words.h"
#include "cli/output/text/chart.h"
#include "cli/output/text/table.h"
#include "cli/output/text/timed_views.h"
#include "lab/scenario/parts.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kMostCurves = 8;

std::string rounded_count(double value) { return format_count(static_cast<std::uint64_t>(std::llround(value))); }

/// A column of figures, with confidence intervals if it has them and they are wanted.
struct Figure {
  const char* title;
  const char* pointer;
  std::string (*format)(double);
  bool with_interval = false;
  const char* meaning = nullptr;  ///< for a title that does not explain itself

  std::string of(const Json& row) const {
    const Json::json_pointer path(pointer);
    if (!row.contains(path)) return "-";  // the run was stored before results had this field
    std::string text = format(row[path].get<double>());
    if (with_interval && row.contains("ci95")) text += " \u00b1 " + format(row["ci95"][path].get<double>());
    return text;
  }
};

std::vector<Figure> figures_for(const Json& result) {
  const auto any = [&](const char* pointer) {
    return std::ranges::any_of(result["rows"],
                               [&](const Json& row) { return row.value(Json::json_pointer(pointer), 0.0) > 0; });
  };
  std::vector<Figure> figures{{"CPU", "/cpu_utilization", format_percent, true},
                              {"disk", "/disk_utilization", format_percent},
                              {"access time", "/eat_ns", format_nanoseconds, true},
                              {"faults", "/faults", rounded_count, result["command"] == "sweep"},
                              {"references", "/references", rounded_count},
                              {"time", "/time_ns", format_nanoseconds}};
  if (result["command"] == "thrash" && any("/pressure/some")) {
    figures.push_back({"some", "/pressure/some", format_percent});
    figures.push_back({"full", "/pressure/full", format_percent, false,
                       "Some and full are memory pressure, as in Linux's PSI: the share of time in which a process is "
                       "stalled for memory, and in which no other can run either."});
  }
  if (any("/slowdown")) {
    figures.push_back({"slowdown", "/slowdown", format_slowdown, false,
                       "Slowdown is the time for the same work, as a multiple of the time with memory to spare."});
  }
  if (any("/warmup/time_ns")) figures.push_back({"warm-up", "/warmup/time_ns", format_nanoseconds});
  if (any("/suspensions")) figures.push_back({"suspensions", "/suspensions", rounded_count});
  if (any("/suspensions_by/rule") || any("/suspensions_by/guard") || any("/suspensions_by/rotation")) {
    figures.push_back({"rule", "/suspensions_by/rule", rounded_count});
    figures.push_back({"guard", "/suspensions_by/guard", rounded_count, false,
                       "Of the suspensions, rule counts those by the controller's own rule, and guard those against "
                       "starvation. The rest are rotations, which give a suspended process its turn."});
  }
  const auto is_unfair = [](const Json& row) {
    return row.value(Json::json_pointer("/fairness/least_share"), 1.0) < 0.5;
  };
  if (any("/suspensions") || std::ranges::any_of(result["rows"], is_unfair)) {
    figures.push_back({"least share", "/fairness/least_share", format_percent, false,
                       "Least share is the CPU time of the least served process, as a part of an equal share: 100 % is "
                       "fair, and near 0 % a process starves."});
  }
  return figures;
}

/// Whether accesses mostly wait for a disk that is mostly idle, as flash with many channels can be.
bool hides_a_busy_disk(const Json& row) {
  return !row.contains("error") && row["disk_utilization"] < 0.5 && disk_wait_share(row) > 0.5;
}

std::string rows_view(const Json& result) {
  const std::vector<std::string> keys = row_keys(result);
  const std::vector<Figure> figures = figures_for(result);
  const Json curves = result.value("curves", Json::array());
  const bool shows_wait = std::ranges::any_of(result["rows"], hides_a_busy_disk);

  std::vector<TextTable::Column> columns;
  for (const std::string& key : keys)
    columns.push_back({key, result["rows"][0][key].is_string() ? Align::left : Align::right});
  for (const Figure& figure : figures) columns.push_back({figure.title});
  if (shows_wait) columns.push_back({"disk wait"});
  columns.push_back({"", Align::left});
  TextTable table(columns);
  for (const Json& row : result["rows"]) {
    std::vector<std::string> cells;
    for (const std::string& key : keys) cells.push_back(value_text(row[key]));
    for (const Figure& figure : figures) cells.push_back(row.contains("error") ? "-" : figure.of(row));
    if (shows_wait) cells.push_back(row.contains("error") ? "-" : format_percent(disk_wait_share(row)));
    const auto is_knee = [&](const Json& curve) {
      return is_on_curve(row, curve) && row["processes"] == curve["knee"];
    };
    cells.emplace_back(row.contains("error") ? "failed" : std::ranges::any_of(curves, is_knee) ? "\u2190 knee" : "");
    table.add(cells);
  }
  std::string text =
      table.render() + "CPU is the share of time in useful work, and disk the share in which the disk is busy.\n";
  if (shows_wait) text += "Disk wait is the part of the access time that is spent waiting for the disk.\n";
  for (const Figure& figure : figures) {
    if (figure.meaning != nullptr) text += wrapped(figure.meaning);
  }
  return text;
}

std::string curves_view(const Json& result) {
  const Json& curves = result["curves"];
  LineChart chart{.x = {"processes"}, .y = {"CPU utilisation (%)"}, .y_top = 100, .height = 11};
  std::string findings;
  for (const Json& curve : curves) {
    LineChart::Series series{printable(curve_name(curve)), {}};
    for (const Json& row : result["rows"]) {
      if (row.contains("error") || !is_on_curve(row, curve)) continue;
      series.points.push_back({row["processes"].get<double>(), 100 * row["cpu_utilization"].get<double>()});
    }
    findings += wrapped((series.label.empty() ? "" : series.label + ": ") + curve["finding"].get<std::string>());
    if (series.points.size() > 1 && curves.size() <= kMostCurves) chart.series.push_back(std::move(series));
  }
  if (chart.series.empty()) return "\n" + findings;
  const std::string& first = chart.series.front().label;
  chart.mark = {result["knee"].get<double>(), first.empty() ? "knee" : "knee of " + first};
  return "\n" + render(chart) + "\n" + findings;
}

}  // namespace

std::string study_view(const Json& result) {
  if (result["rows"].empty()) return "";
  std::string text = machine_view(result);
  if (result["repeat"] > 1)
    text += fmt::format("Means over {} seeds, with 95 % confidence intervals\n", result["repeat"].dump());
  text += notes_view(result).erase(0, 1) + "\n" + rows_view(result);
  return result["command"] == "thrash" ? text + curves_view(result) : text;
}

}  // namespace pagelab::cli
