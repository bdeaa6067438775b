#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "cli/output/study_words.h"
#include "cli/output/text/chart.h"
#include "cli/output/text/table.h"
#include "cli/output/text/timed_views.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kMostFitSeries = 8;

std::string fit_table(const Json& result) {
  TextTable table({{"memory"}, {"frames"}, {"slowdown"}, {"major faults"}, {"disk writes"}, {"", Align::left}});
  for (const Json& row : result["rows"]) {
    std::vector<std::string> cells = fit_cells(row);
    cells.emplace_back(row["frames"] == result["frames"] ? "\u2190 enough" : "");
    table.add(cells);
  }
  const auto page = result["bytes"].get<std::uint64_t>() / result["frames"].get<std::uint64_t>();
  return table.render() +
         fmt::format("With memory to spare it takes {} and fills {}. Slowdown is a multiple of that time.\n",
                     format_nanoseconds(result["baseline_ns"].get<double>()),
                     format_bytes(Bytes{page * result["peak_frames"].get<std::uint64_t>()}));
}

/// The rise near the answer is what matters, so far slower sizes are drawn at the top edge.
std::string fit_chart(const Json& result) {
  const double top = 1 + std::max(1.0, 4 * result["within"].get<double>());
  LineChart chart{.y = {"time lost (%)"}, .y_top = 100 * (top - 1), .height = 11};
  const auto [unit, unit_name] = fit_unit(result);
  chart.x = {.title = "memory (" + unit_name + ")", .has_round_labels = true};
  for (const Json& curve : result["curves"]) {
    LineChart::Series& series = chart.series.emplace_back(LineChart::Series{printable(curve_name(curve))});
    for (const Json* row : rows_of_curve(result, curve)) {
      const double lost = std::clamp((*row)["slowdown"].get<double>(), 1.0, top) - 1;
      series.points.push_back({(*row)["bytes"].get<double>() / unit, 100 * lost});
    }
  }
  if (chart.series.size() == 1) chart.mark = {result["bytes"].get<double>() / unit, "enough"};
  return render(chart);
}

}  // namespace

std::string format_slowdown(double slowdown) { return fmt::format("{:.{}f}\u00d7", slowdown, slowdown < 10 ? 2 : 0); }

std::vector<std::string> fit_cells(const Json& row) {
  const bool is_stopped = row["stopped"];
  return {format_bytes(row["bytes"].get<Bytes>()), format_count(row["frames"]),
          (is_stopped ? "over " : "") + format_slowdown(row["slowdown"].get<double>()),
          is_stopped ? "-" : format_count(row["major_faults"]), is_stopped ? "-" : format_count(row["disk_writes"])};
}

std::pair<double, std::string> fit_unit(const Json& result) {
  const auto bytes = result["bytes"].get<double>();
  if (bytes >= 1 << 30) return {1 << 30, "GiB"};
  if (bytes >= 1 << 20) return {1 << 20, "MiB"};
  return {1 << 10, "KiB"};
}

std::string fit_view(const Json& result) {
  std::string text = machine_view(result) + notes_view(result).erase(0, 1) + "\n";
  if (result["curves"].size() == 1) text += fit_table(result) + "\n";
  if (result["curves"].size() <= kMostFitSeries) text += fit_chart(result) + "\n";
  for (const Json& curve : result["curves"]) {
    const std::string name = printable(curve_name(curve));
    text += wrapped((name.empty() ? "" : name + ": ") + curve["finding"].get<std::string>());
  }
  return text;
}

}  // namespace pagelab::cli
