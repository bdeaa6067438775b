#include <fmt/format.h>

#include "cli/output/html/timed.h"
#include "cli/output/study_words.h"
#include "cli/output/text/timed_views.h"

namespace pagelab::cli {
namespace {

/// One of the rows' fields against memory. A run that was stopped has no true figures, and is left out.
Plot against_memory(const Json& result, const char* field, Plot plot) {
  const auto [unit, unit_name] = fit_unit(result);
  plot.x = {"Memory (" + unit_name + ")", Measure::real};
  for (const Json& curve : result["curves"]) {
    const std::string name = curve_name(curve);
    Plot::Series& series = plot.series.emplace_back(Plot::Series{name});
    for (const Json* row : rows_of_curve(result, curve)) {
      if (!(*row)["stopped"])
        series.points.push_back({(*row)["bytes"].get<double>() / unit, (*row)[field].get<double>()});
    }
    if (result["curves"].size() > 4) continue;
    plot.marks.push_back({"x", curve["bytes"].get<double>() / unit, name.empty() ? "enough" : "enough for " + name});
  }
  return plot;
}

Listing sizes_listing(const Json& result) {
  Listing listing{"Each size that was tried", {"memory", "frames", "slowdown", "major faults", "disk writes"}};
  const bool has_names = result["curves"].size() > 1;
  if (has_names) listing.columns.insert(listing.columns.begin(), "with");
  for (const Json& curve : result["curves"]) {
    for (const Json* each : rows_of_curve(result, curve)) {
      std::vector<std::string>& cells = listing.rows.emplace_back(fit_cells(*each));
      if (has_names) cells.insert(cells.begin(), curve_name(curve));
    }
  }
  return listing;
}

}  // namespace

Report fit_report(const Json& result) {
  Report report = timed_report(result);
  const Json& curves = result["curves"];
  const auto bytes_of = [](const Json& curve) { return format_bytes(curve["bytes"].get<Bytes>()); };
  const double within = result["within"];
  if (curves.size() == 1) {
    report.finding = result["finding"];
    report.facts = {{"memory needed", bytes_of(result)},
                    {"frames needed", format_count(result["frames"])},
                    {"frames used with memory to spare", format_count(result["peak_frames"])},
                    {"time with memory to spare", format_nanoseconds(result["baseline_ns"].get<double>())}};
  } else {
    const auto [least, most] = std::minmax_element(
        curves.begin(), curves.end(), [](const Json& a, const Json& b) { return a["bytes"] < b["bytes"]; });
    report.finding =
        fmt::format("To stay within {:g} % of its speed, the workload needs {} with {}, and {} with {}.", 100 * within,
                    bytes_of(*least), curve_name(*least), bytes_of(*most), curve_name(*most));
    Listing& listing = report.listings.emplace_back(Listing{"Each curve"});
    for (const Json& curve : curves) listing.rows.push_back({curve_name(curve), curve["finding"]});
  }
  report.plots = {
      against_memory(
          result, "slowdown",
          {.id = "slowdown",
           .title = "Slowdown",
           .caption = "The time as a multiple of the time with memory to spare. Sizes that were so slow that "
                      "their runs were stopped are left out.",
           .y = {"Slowdown", Measure::real}}),
      against_memory(result, "major_faults",
                     {.id = "faults",
                      .title = "Major faults",
                      .caption = "The faults that waited for a disk.",
                      .y = {"Major faults", Measure::count}})};
  report.plots.front().marks.push_back({"y", 1 + within, "limit"});
  report.listings.push_back(sizes_listing(result));
  return report;
}

}  // namespace pagelab::cli
