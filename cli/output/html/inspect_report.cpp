#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/units.h"
#include "cli/output/html/report.h"
#include "cli/output/html/untimed.h"
#include "cli/output/inspect_words.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kMostSetListings = 4;
constexpr double kOverheadReach = 32;  ///< page sizes are shown within this factor of the best

Plot::Series curve_from(const Json& rows, const char* x, const char* y, const std::string& name = "") {
  Plot::Series series{name};
  for (const Json& row : rows) series.points.push_back({row[x].get<double>(), row[y].get<double>()});
  return series;
}

Plot access_map_plot(const Json& result) {
  const Json& map = result["access_map"];
  Plot plot{
      .id = "access-map",
      .kind = Plot::Kind::map,
      .title = "Which pages are used when",
      .caption = fmt::format("The used pages in address order, in {}; a column is {}.",
                             counted(map["bands"].size(), "band"), counted(map["references_per_column"], "reference")),
      .x = {"Time in references"},
      .y = {"Share of the band's pages used", Measure::share},
      .series = {{}},
      .rows = {"First page of the band", Measure::name}};
  for (const Json& band : map["bands"]) {
    for (std::size_t column = 0; column < band["touched"].size(); ++column) {
      const double share = ratio(band["touched"][column].get<double>(), band["pages"].get<double>());
      if (share > 0) plot.series[0].points.push_back({static_cast<double>(column), share, {}, plot.rows.names.size()});
    }
    plot.rows.names.push_back(band["first"]);
  }
  const std::uint64_t step = map["references_per_column"];
  for (std::uint64_t edge = 0; edge < result["references"]; edge += step)
    plot.edges.push_back(static_cast<double>(edge));
  plot.edges.push_back(result["references"]);
  return plot;
}

Plot lifetime_plot(const Json& result) {
  Plot plot{.id = "lifetime",
            .title = "The lifetime curve",
            .caption = "References for each fault under LRU. At the knee, each frame buys the most.",
            .x = {"Frames"},
            .y = {"References for each fault", Measure::real},
            .series = {curve_from(result["lifetime"], "frames", "lifetime")}};
  const Json& knee = result["knee"]["frames"];
  if (result["references"] != result["pages"]) plot.marks = {{"x", knee, "knee at " + counted(knee, "frame")}};
  return plot;
}

Plot working_set_plot(const Json& result) {
  return {.id = "working-set",
          .title = "The working set",
          .caption = "The pages used in a window of references, as a mean over the whole trace.",
          .x = {"Window in references"},
          .y = {"Mean size in pages", Measure::real},
          .series = {curve_from(result["working_set"], "window", "mean_pages")}};
}

Plot reuse_plot(const Json& result) {
  Plot plot{.id = "reuse",
            .kind = Plot::Kind::bars,
            .title = "Reuse distances",
            .caption = "A reference's distance is the fewest frames with which LRU hits it.",
            .x = {"Distance in pages", Measure::name},
            .y = {"References"},
            .series = {{}}};
  const auto add = [&](const std::string& name, double references) {
    plot.series[0].points.push_back({static_cast<double>(plot.x.names.size()), references});
    plot.x.names.push_back(name);
  };
  for (const Json& bin : result["reuse_distances"]) {
    add(distances_text(bin), bin["references"]);
  }
  add("first use", result["pages"]);
  return plot;
}

Plot concentration_plot(const Json& result) {
  Plot plot{.id = "concentration",
            .title = "How few pages take the references",
            .caption = "Pages are counted from the most used.",
            .x = {"Most used pages"},
            .y = {"Share of all references", Measure::share},
            .series = {curve_from(result["concentration"], "pages", "references")},
            .marks = {{"x", result["pages_for_half"], "half go to " + counted(result["pages_for_half"], "page")}}};
  for (Plot::Point& point : plot.series[0].points)
    point.y = ratio(point.y.value_or(0), result["references"].get<double>());
  return plot;
}

Plot overhead_plot(const Json& overhead) {
  const double optimum = overhead["optimum_bytes"];
  Json rows = Json::array();
  for (const Json& row : overhead["rows"]) {
    if (row["page_size"] >= optimum / kOverheadReach && row["page_size"] <= optimum * kOverheadReach)
      rows.push_back(row);
  }
  Plot plot{.id = "page-size",
            .title = "What a page size costs",
            .caption = fmt::format("For a process of s = {} and entries of e = {}, se/p + p/2 is least at p = √(2se).",
                                   bytes_text(overhead["process_bytes"]), bytes_text(overhead["entry_bytes"])),
            .x = {"Page size p", Measure::bytes},
            .y = {"Overhead", Measure::bytes},
            .series = {curve_from(rows, "page_size", "table_bytes", "page table"),
                       curve_from(rows, "page_size", "fragment_bytes", "half a page"),
                       curve_from(rows, "page_size", "bytes", "both")},
            .marks = {{"x", optimum, "least at " + bytes_text(optimum)}}};
  plot.series.back().is_yardstick = true;
  return plot;
}

std::string inspect_finding(const Json& result) {
  if (result["references"] == result["pages"]) return "No page is used twice, so more memory saves no fault.";
  const double lifetime = result["knee"]["lifetime"];
  return fmt::format("Half of all references go to {} of {}; at the knee, with {}, LRU faults once in {} references.",
                     format_count(result["pages_for_half"]), counted(result["pages"], "page"),
                     counted(result["knee"]["frames"], "frame"),
                     lifetime < 100 ? fmt::format("{:.1f}", lifetime) : format_count(std::llround(lifetime)));
}

}  // namespace

Report inspect_report(const Json& result) {
  const auto share = [&](const char* field) { return share_text(result[field], result["references"]); };
  Report report = untimed_report("inspect", result);
  report.finding = inspect_finding(result);
  report.facts = {
      {"footprint", bytes_text(result["footprint_bytes"])},
      {"pages written", format_count(result["written_pages"])},
      {"reads", share("loads")},
      {"writes", share("stores")},
      {"fetches", share("fetches")},
      {"fill of " + bytes_text(result["huge_pages"]["size"]) + " pages", format_percent(result["huge_pages"]["fill"])}};
  report.plots = {access_map_plot(result), lifetime_plot(result),      working_set_plot(result),
                  reuse_plot(result),      concentration_plot(result), overhead_plot(result["page_overhead"])};
  const Json all_sets = result.value("working_sets", Json::array());
  for (std::size_t i = 0; i < std::min(all_sets.size(), kMostSetListings); ++i) {
    report.listings.push_back(sets_listing(all_sets[i]));
  }
  if (all_sets.size() > kMostSetListings)
    report.notes.push_back(
        fmt::format("The sets of the first {} windows are listed; --json has all.", kMostSetListings));
  report.listings.push_back(
      trace_listing(result, {{"--page-size", bytes_text(result["page_size"])},
                             {"--entry-size", bytes_text(result["page_overhead"]["entry_bytes"])}}));
  return report;
}

}  // namespace pagelab::cli
