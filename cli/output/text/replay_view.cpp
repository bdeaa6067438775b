#include <fmt/format.h>
#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "base/units.h"
#include "cli/output/text/chart.h"
#include "cli/output/text/table.h"
#include "cli/output/text/untimed_views.h"

namespace pagelab::cli {
namespace {

class ReplayView {
 public:
  ReplayView(const Json& result, const Json& yardstick) : result_(result), rows_(result["rows"]) {
    const bool has_opt = !yardstick.empty() && std::find(rows_.begin(), rows_.end(), yardstick[0]) != rows_.end();
    for (const Json& row : yardstick) {
      opt_faults_[{row["page_size"], row["frames"]}] = row["faults"];
      if (!has_opt) rows_.push_back(row);
    }
    for (const Json& row : rows_) {
      has_prefetches_ |= row["prefetch"] != "none";
      has_page_sizes_ |= row["page_size"] != rows_[0]["page_size"];
      has_sizes_ |= row["frames"] != rows_[0]["frames"];
    }
  }

  std::string text() const {
    std::string text = heading_text(result_);
    for (const Json& steps : result_.value("steps", Json::array())) {
      const Json& row = rows_[steps["row"].get<std::size_t>()];
      text += fmt::format("\n{}, {}{}: {}\n{}", label(row), row.contains("mean_frames") ? "up to " : "",
                          counted(row["frames"], "frame"), counted(row["faults"], "fault"), steps_text(steps));
    }
    if (rows_[0].contains("quotas")) return text + "\n" + quotas_text(rows_, has_page_sizes_) + anomalies();
    text += "\n" + table();
    if (has_prefetches_)
      text += "Of the prefetched pages, so many were used before they left, and so many by the very next reference.\n";
    if (opt_faults_.empty()) text += "\nOPT would take long here; add opt to --policy to compare with it.\n";
    return text + (has_sizes_ && !result_.contains("steps") ? "\n" + chart() : "") + anomalies();
  }

 private:
  std::string label(const Json& row) const { return contender_label(row, has_page_sizes_); }

  std::string table() const {
    std::vector<TextTable::Column> columns = {
        {"policy", Align::left}, {"frames"}, {"faults"}, {"fault rate"}, {"writes"}};
    if (has_page_sizes_) columns.insert(columns.begin() + 2, {{"memory"}, {"pages"}});
    if (has_prefetches_) columns.insert(columns.end(), {{"prefetches"}, {"used"}, {"used next"}});
    if (!opt_faults_.empty()) columns.push_back({"× OPT"});
    if (!has_sizes_ && rows_.size() > 1) columns.push_back({"", Align::left});
    TextTable table(columns);
    std::uint64_t most = 0;
    for (const Json& row : rows_) most = std::max<std::uint64_t>(most, row["faults"]);
    for (const Json& row : rows_) table.add(cells(row, most));
    return table.render();
  }

  std::vector<std::string> cells(const Json& row, std::uint64_t most_faults) const {
    const std::uint64_t frames = row["frames"];
    const std::uint64_t faults = row["faults"];
    const std::uint64_t page_size = row["page_size"];
    std::vector<std::string> cells = {label(row), format_count(frames), format_count(faults),
                                      format_percent(row["fault_rate"]), format_count(row["writes"])};
    if (has_page_sizes_)
      cells.insert(cells.begin() + 2, {format_bytes(Bytes{frames * page_size}), format_count(row["pages"])});
    if (has_prefetches_)
      cells.insert(cells.end(), {format_count(row["prefetches"]), format_count(row["prefetches_used"]),
                                 format_count(row["prefetches_used_next"])});
    if (!opt_faults_.empty())
      cells.push_back(fmt::format("{:.2f}", ratio(faults, opt_faults_.at({page_size, frames}))));
    if (!has_sizes_ && rows_.size() > 1) cells.push_back(bar(ratio(faults, most_faults), 20));
    return cells;
  }

  std::string chart() const {
    LineChart chart{.x = {"frames"}, .y = {"faults"}};
    std::vector<double> frames;
    std::vector<double> faults;
    for (const Json& row : rows_) {
      if (chart.series.empty() || chart.series.back().label != label(row)) chart.series.push_back({label(row)});
      chart.series.back().points.push_back({frames.emplace_back(row["frames"]), faults.emplace_back(row["faults"])});
    }
    for (LineChart::Series& series : chart.series) std::ranges::sort(series.points, {}, &LineChart::Point::x);
    frames.resize(chart.series.front().points.size());
    std::ranges::sort(frames);
    chart.x.logarithmic = frames.back() > 4 * frames[frames.size() / 2];
    chart.y.logarithmic = std::ranges::max(faults) > 100 * std::ranges::min(faults);
    return render(chart);
  }

  std::string anomalies() const {
    constexpr std::size_t kMostShown = 5;
    const Json& all = result_["anomalies"];
    std::string text = all.empty() ? "" : "\n";
    for (std::size_t i = 0; i < std::min(all.size(), kMostShown); ++i) {
      text += "Belady's anomaly: " + anomaly_text(all[i], has_page_sizes_) + "\n";
    }
    if (all.size() > kMostShown) text += fmt::format("--json lists all {} anomalies.\n", all.size());
    return text;
  }

  const Json& result_;
  Json rows_;  ///< the result's, and then the yardstick's
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint64_t> opt_faults_;  ///< by page size and frames
  bool has_prefetches_ = false;                                                  ///< whether the rows differ in these
  bool has_page_sizes_ = false;
  bool has_sizes_ = false;
};

}  // namespace

std::string heading_text(const Json& result) {
  return fmt::format("{}: {}\n{} to {}\n", printable(result["trace"]["name"].get<std::string>()),
                     printable(result["trace"]["read_as"].get<std::string>()),
                     counted(result["references"], "reference"), counted(result["pages"], "page"));
}

std::string contender_label(const Json& row, bool with_page_size) {
  std::string name = row["policy"];
  const bool is_implied = name.find("+ng") != std::string::npos && row["prefetch"] == "bigram";
  if (row["prefetch"] != "none" && !is_implied) name += " + " + row["prefetch"].get<std::string>();
  if (row.contains("quotas")) {
    const std::string quotas = row["quotas"];
    name = row.contains("mean_frames") ? quotas : name + (quotas == "none" ? ", global" : ", quotas " + quotas);
  }
  return printable(with_page_size ? name + " at " + format_bytes(Bytes{row["page_size"].get<std::uint64_t>()}) : name);
}

std::string anomaly_text(const Json& anomaly, bool with_page_size) {
  return fmt::format("{} has {} with {}, but {} with {}.", contender_label(anomaly, with_page_size),
                     counted(anomaly["faults"], "fault"), counted(anomaly["frames"], "frame"),
                     format_count(anomaly["more_faults"]), format_count(anomaly["more_frames"]));
}

std::string replay_text(const Json& result, const Json& yardstick) { return ReplayView(result, yardstick).text(); }

}  // namespace pagelab::cli
