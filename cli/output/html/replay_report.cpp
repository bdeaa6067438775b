#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/units.h"
#include "cli/output/html/report.h"
#include "cli/output/html/untimed.h"
#include "cli/output/study_words.h"
#include "cli/output/text/untimed_views.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kMostBars = 60;

bool is_opt(const Json& row) { return row["policy"] == "opt" && row["prefetch"] == "none"; }

class ReplayReporter {
 public:
  ReplayReporter(const Json& result, const Json& yardstick) : result_(result) {
    for (const Json& row : result["rows"]) {
      rows_.push_back(&row);
      has_sizes_ |= row["frames"] != result["rows"][0]["frames"];
      has_page_sizes_ |= row["page_size"] != result["rows"][0]["page_size"];
    }
    has_sizes_ = has_sizes_ && !has_quotas();
    const bool has_opt = std::ranges::any_of(result["rows"], is_opt);
    for (const Json& row : yardstick) {
      opt_faults_[memory_of(row)] = row["faults"];
      if (!has_opt) rows_.push_back(&row);
    }
  }

  Report report(const Json& steps) const {
    Report report = untimed_report("replay", result_);
    report.finding = has_quotas() ? quotas_finding() : finding();
    report.steps = steps;
    for (Json& table : report.steps) {
      table["label"] = label(*rows_[table["row"]]) + ", " + counted(table["frames"], "frame");
    }
    report.plots = plots();
    if (opt_faults_.empty() && !has_quotas())
      report.notes.emplace_back("OPT would take long here; add opt to --policy to compare with it.");
    report.listings = {anomalies(), settings()};
    return report;
  }

 private:
  using Memory = std::pair<std::uint64_t, std::uint64_t>;  ///< page size and frames

  static Memory memory_of(const Json& row) { return {row["page_size"], row["frames"]}; }
  static std::uint64_t faults_of(const Json* row) { return (*row)["faults"]; }
  std::string label(const Json& row) const { return contender_label(row, has_page_sizes_); }

  bool has_quotas() const { return result_["rows"][0].contains("quotas"); }

  std::string quotas_finding() const {
    const auto outcome = [&](const Json* row) {
      return fmt::format("{} in {} ({})", counted(faults_of(row), "fault"), counted((*row)["frames"], "frame"),
                         label(*row));
    };
    const auto [best, worst] = std::ranges::minmax(rows_, {}, faults_of);
    return best == worst ? outcome(best) + "." : fmt::format("{}, against {}.", outcome(best), outcome(worst));
  }

  /// It tells of the size at which the contenders differ most.
  std::string finding() const {
    std::map<std::uint64_t, std::vector<const Json*>> by_frames;
    const bool is_opt_alone = std::ranges::all_of(result_["rows"], is_opt);
    for (const Json& row : result_["rows"]) {
      if (is_opt_alone || !is_opt(row)) by_frames[row["frames"]].push_back(&row);
    }
    const auto gap = [](const auto& size) {
      const auto [best, worst] = std::ranges::minmax(size.second, {}, faults_of);
      return ratio(faults_of(worst), faults_of(best));
    };
    const auto& [frames, rivals] = *std::ranges::max_element(by_frames, {}, gap);
    const auto [best, worst] = std::ranges::minmax(rivals, {}, faults_of);
    if (faults_of(best) != faults_of(worst)) {
      return fmt::format("With {}{}, {} has {} and {} has {}{}.", counted(frames, "frame"),
                         has_sizes_ ? ", where their ratio is widest" : "", label(*best),
                         counted(faults_of(best), "fault"), label(*worst), format_count(faults_of(worst)),
                         against_opt(*best));
    }
    if (!result_["anomalies"].empty())
      return "Belady's anomaly: " + anomaly_text(result_["anomalies"][0], has_page_sizes_);
    const std::string opening =
        fmt::format("With {}, {} has {}", counted(frames, "frame"), rivals.size() == 1 ? label(*best) : "each policy",
                    counted(faults_of(best), "fault"));
    if (!has_sizes_) return opening + against_opt(*best) + ".";
    const auto& [most_frames, last] = *by_frames.rbegin();
    return fmt::format("{}; with {}, it has {}.", opening, format_count(most_frames), format_count(faults_of(last[0])));
  }

  std::string against_opt(const Json& row) const {
    if (opt_faults_.empty() || is_opt(row) || has_page_sizes_) return "";
    return fmt::format("; OPT has {}", format_count(opt_faults_.at(memory_of(row))));
  }

  /// Curves against frames, or with one size a bar for each contender.
  template <class Value>
  Plot filled(Plot plot, Value value) const {
    plot.kind = has_sizes_ ? Plot::Kind::lines : Plot::Kind::bars;
    plot.x = has_sizes_ ? Plot::Scale{"Frames"} : Plot::Scale{"", Measure::name};
    for (const Json* row : rows_) {
      const std::string name = has_sizes_ ? label(*row) : "";
      if (plot.series.empty() || plot.series.back().name != name)
        plot.series.push_back({name, {}, has_sizes_ && !has_page_sizes_ && is_opt(*row)});
      const double x = has_sizes_ ? (*row)["frames"].get<double>() : static_cast<double>(plot.x.names.size());
      if (plot.x.names.size() == kMostBars) {
        plot.caption += fmt::format(" Only the first {} of {} are shown.", kMostBars, format_count(rows_.size()));
        break;
      }
      plot.series.back().points.push_back({x, value(*row)});
      if (!has_sizes_)
        plot.x.names.push_back(label(*row) + (has_quotas() ? ", " + counted((*row)["frames"], "frame") : ""));
    }
    return plot;
  }

  std::vector<Plot> plots() const {
    std::vector<Plot> plots{
        filled({.id = "faults", .title = "Faults", .caption = "First touches count as faults.", .y = {"Faults"}},
               [](const Json& row) { return row["faults"].get<double>(); })};
    if (!opt_faults_.empty() && has_sizes_) {
      plots.push_back(filled({.id = "against-opt",
                              .title = "How far from the best",
                              .caption = "OPT knows the future; only prefetching can do better.",
                              .y = {"Faults as a multiple of OPT's", Measure::real}},
                             [&](const Json& row) { return ratio(faults_of(&row), opt_faults_.at(memory_of(row))); }));
    }
    if (std::ranges::any_of(rows_, [](const Json* row) { return (*row)["writes"] > 0; })) {
      plots.push_back(filled({.id = "writes",
                              .title = "Pages written",
                              .caption = "Dirty pages written back; nothing is flushed at the end.",
                              .y = {"Pages written"}},
                             [](const Json& row) { return row["writes"].get<double>(); }));
    }
    return plots;
  }

  Listing anomalies() const {
    Listing listing{"Belady's anomaly: more frames, and yet more faults"};
    for (const Json& anomaly : result_["anomalies"]) listing.rows.push_back({anomaly_text(anomaly, has_page_sizes_)});
    return listing;
  }

  std::string values_of(const char* field) const {
    std::set<Json> values;
    for (const Json& row : result_["rows"]) values.insert(row[field]);
    std::vector<std::string> texts;
    texts.reserve(values.size());
    for (const Json& value : values) texts.push_back(value_text(value));
    return fmt::format("{}", fmt::join(texts, ", "));
  }

  Listing settings() const {
    const Json& given = result_["settings"];
    return trace_listing(result_, {{"--policy", values_of("policy")},
                                   {"--prefetch", values_of("prefetch")},
                                   {"--frames", values_of("frames")},
                                   {"--page-size", values_of("page_size") + " bytes"},
                                   {"--tick", given["tick"].is_null()     ? "as many references as frames"
                                              : given["tick"].is_string() ? "marks"
                                                                          : given["tick"].dump()},
                                   {"--start", given.value("start", "an empty memory")},
                                   {"--load-bit", given["load_bit"].dump()},
                                   {"--seed", given["seed"].dump()}});
  }

  const Json& result_;
  std::vector<const Json*> rows_;  ///< the result's, and then the yardstick's
  std::map<Memory, std::uint64_t> opt_faults_;
  bool has_sizes_ = false;  ///< whether the rows differ in these
  bool has_page_sizes_ = false;
};

}  // namespace

Report replay_report(const Json& result, const Json& yardstick, const Json& steps) {
  return ReplayReporter(result, yardstick).report(steps);
}

}  // namespace pagelab::cli
