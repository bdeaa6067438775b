#include <fmt/format.h>

#include <algorithm>

#include "base/units.h"
#include "cli/output/html/study_plots.h"
#include "cli/output/html/timed.h"
#include "cli/output/study_words.h"

namespace pagelab::cli {
namespace {

using FinishedRows = std::vector<const Json*>;

/// Several curves are compared at the highest degree.
std::string thrash_finding(const Json& result, const StudyLayout& layout, FinishedRows rows) {
  if (result["curves"].size() == 1) return result["finding"];
  const auto degree = [](const Json* row) { return (*row)["processes"].get<std::uint64_t>(); };
  const auto busy = [](const Json* row) { return (*row)["cpu_utilization"].get<double>(); };
  const std::uint64_t last = degree(std::ranges::max(rows, {}, degree));
  std::erase_if(rows, [&](const Json* row) { return degree(row) != last; });
  const auto [worst, best] = std::ranges::minmax(rows, {}, busy);
  const std::string opening = fmt::format("With {}, the CPU does useful work {} of the time", counted(last, "process"),
                                          format_percent(busy(worst)));
  if (format_percent(busy(worst)) == format_percent(busy(best))) return opening + " on every curve that gets there.";
  return fmt::format("{} with {}, and {} with {}.", opening, settings_text(*worst, layout.curve_keys),
                     format_percent(busy(best)), settings_text(*best, layout.curve_keys));
}

std::string sweep_finding(const StudyLayout& layout, const FinishedRows& rows) {
  const auto access = [](const Json* row) { return (*row)["eat_ns"].get<double>(); };
  const auto [best, worst] = std::ranges::minmax(rows, {}, access);
  const std::string least = format_nanoseconds(access(best));
  const std::string most = format_nanoseconds(access(worst));
  if (rows.size() == 1) {
    return fmt::format("An access takes {}, and the CPU does useful work {} of the time.", least,
                       format_percent((*best)["cpu_utilization"]));
  }
  if (least == most) return fmt::format("An access takes {} at all {} points.", least, format_count(rows.size()));
  return fmt::format("An access is fastest with {}, where it takes {}, and slowest with {}, where it takes {}.",
                     settings_text(*best, layout.keys), least, settings_text(*worst, layout.keys), most);
}

Listing curves_listing(const Json& result, const StudyLayout& layout) {
  Listing listing{"Each curve"};
  for (const Json& curve : result["curves"])
    listing.rows.push_back({settings_text(curve["values"], layout.curve_keys), curve["finding"]});
  return listing;
}

Listing varied_listing(const Json& result) {
  Listing listing{"What varies, in place of the scenario's own values"};
  for (const auto& axis : result["vary"].items()) {
    const std::vector<std::string> values = axis.value();
    listing.rows.push_back({axis.key(), fmt::format("{}", fmt::join(values, ", "))});
  }
  return listing;
}

}  // namespace

Report study_report(const Json& result, std::size_t points) {
  Report report = timed_report(result);
  const StudyLayout layout(result);
  FinishedRows finished;
  Listing failures{"Failed points"};
  for (const Json& row : result["rows"]) {
    if (row.contains("error")) {
      failures.rows.push_back({settings_text(row, layout.keys), row["error"]});
    } else {
      finished.push_back(&row);
    }
  }
  if (finished.empty()) {
    report.finding = "No point has a result.";
  } else if (result["command"] == "thrash") {
    report.finding = thrash_finding(result, layout, finished);
    report.plots = thrash_plots(result, layout);
    if (result["curves"].size() > 1) report.listings.push_back(curves_listing(result, layout));
  } else {
    report.finding = sweep_finding(layout, finished);
    report.plots = sweep_plots(result, layout);
  }
  if (finished.size() < points) report.facts = {{"points", format_count(points)}};
  if (!failures.rows.empty()) report.facts.emplace_back("failed", format_count(failures.rows.size()));
  if (result["rows"].size() < points)
    report.facts.emplace_back("not run yet", format_count(points - result["rows"].size()));
  report.listings.insert(report.listings.end(), {failures, varied_listing(result)});
  return report;
}

}  // namespace pagelab::cli
