#include "cli/output/html/page_data.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <span>

#include "base/names.h"
#include "base/units.h"

namespace pagelab::cli {
namespace {

constexpr std::size_t kMostLines = 12;
constexpr std::size_t kMostLinePoints = 300;
constexpr std::size_t kMostListed = 100;
constexpr std::size_t kLongestName = 72;
constexpr std::size_t kLongestSentence = 600;
constexpr std::size_t kListingBytes = 60'000;
constexpr std::size_t kScenarioBytes = 60'000;
constexpr std::size_t kStepBytes = 1'200'000;

std::string script_text(const Json& json) {
  std::string text;
  for (const char letter : json_text(json)) {
    text += letter == '<' ? std::string_view("\\u003c") : std::string_view(&letter, 1);
  }
  return text;
}

/// Cut in the middle, since names that are alike mostly differ at an end.
std::string clipped(const std::string& raw, std::size_t most = kLongestSentence) {
  std::string text = printable(raw);
  if (text.size() <= most) return text;
  const auto letter_start = [&](std::size_t at) {
    while ((text[at] & 0xc0) == 0x80) --at;
    return at;
  };
  return text.substr(0, letter_start(most / 2)) + "…" + text.substr(letter_start(text.size() - most / 2));
}

Json clipped_all(const std::vector<std::string>& texts, std::size_t most) {
  Json all = Json::array();
  for (const std::string& text : texts) all.push_back(clipped(text, most));
  return all;
}

Json compact(double value) {
  return value == std::floor(value) && std::abs(value) < 0x1p53 ? Json(static_cast<std::int64_t>(value)) : Json(value);
}

/// Keeps the ends, and of each stretch the lowest, the highest and a failed point.
std::vector<Plot::Point> thinned(const std::vector<Plot::Point>& points) {
  constexpr std::size_t kStretches = kMostLinePoints / 3;
  std::set<const Plot::Point*> kept{&points.front(), &points.back()};
  for (std::size_t i = 0; i < kStretches; ++i) {
    const std::span stretch(points.data() + i * points.size() / kStretches,
                            points.data() + (i + 1) * points.size() / kStretches);
    const auto [least, most] = std::ranges::minmax_element(stretch, {}, &Plot::Point::y);  // a failed one is least
    const auto sound = std::ranges::min_element(stretch, {}, [](const auto& at) { return at.y.value_or(HUGE_VAL); });
    kept.insert({&*least, &*most, &*sound});
  }
  std::vector<Plot::Point> few;
  few.reserve(kept.size());
  for (const Plot::Point* point : kept) few.push_back(*point);
  return few;
}

void thin_series(Plot& plot) {
  std::vector<Plot::Series> kept;
  // spread() always keeps the last series, so the yardstick goes there.
  if (plot.series.size() > kMostLines) std::ranges::stable_sort(plot.series, {}, &Plot::Series::is_yardstick);
  for (const std::size_t i : spread(plot.series.size(), kMostLines)) kept.push_back(std::move(plot.series[i]));
  if (kept.size() < plot.series.size()) {
    plot.caption += fmt::format(" Only {} of {} series are shown, evenly picked; --csv has them all.", kept.size(),
                                format_count(plot.series.size()));
  }
  plot.series = std::move(kept);
  std::size_t longest = 0;
  for (Plot::Series& series : plot.series) {
    std::ranges::stable_sort(series.points, {}, &Plot::Point::x);
    longest = std::max(longest, series.points.size());
    if (series.points.size() > kMostLinePoints) series.points = thinned(series.points);
  }
  if (longest <= kMostLinePoints) return;
  plot.caption += fmt::format(" Thinned from {} points to the highs and lows; --json has all.", format_count(longest));
}

/// Lines that are equal lie on top of each other, so the caption names them.
void tell_of_equal_lines(Plot& plot) {
  const auto is_same_point = [](const Plot::Point& a, const Plot::Point& b) { return a.x == b.x && a.y == b.y; };
  std::vector<bool> is_told(plot.series.size());
  for (std::size_t i = 0; i < plot.series.size(); ++i) {
    if (is_told[i] || plot.series[i].points.empty()) continue;
    std::vector<std::string> twins;
    for (std::size_t k = i + 1; k < plot.series.size(); ++k) {
      if (!std::ranges::equal(plot.series[i].points, plot.series[k].points, is_same_point)) continue;
      is_told[k] = true;
      twins.push_back(clipped(plot.series[k].name, kLongestName));
    }
    if (twins.empty()) continue;
    plot.caption += fmt::format(" The curve of “{}” is also that of “{}”.", clipped(plot.series[i].name, kLongestName),
                                fmt::join(twins, "” and “"));
  }
}

Json scale_data(const Plot::Scale& scale) {
  return {{"title", clipped(scale.title, kLongestName)},
          {"measure", scale.measure},
          {"names", clipped_all(scale.names, kLongestName)}};
}

Json series_data(const Plot::Series& series) {
  Json points = Json::array();
  for (const Plot::Point& point : series.points) {
    Json& data = points.emplace_back(Json{{"x", compact(point.x)}, {"y", point.y ? compact(*point.y) : Json()}});
    if (point.ci95) data["ci95"] = compact(*point.ci95);
    if (point.row) data["row"] = *point.row;
  }
  return {{"name", clipped(series.name, kLongestName)}, {"yardstick", series.is_yardstick}, {"points", points}};
}

Json plot_data(Plot plot) {
  constexpr std::array kKinds{"lines", "bars", "shares", "stack", "lanes", "map"};
  if (plot.kind == Plot::Kind::lines || plot.kind == Plot::Kind::bars) thin_series(plot);
  if (plot.kind == Plot::Kind::lines) tell_of_equal_lines(plot);
  Json data{{"id", plot.id},
            {"kind", kKinds[static_cast<std::size_t>(plot.kind)]},
            {"title", clipped(plot.title)},
            {"caption", clipped(plot.caption)},
            {"x", scale_data(plot.x)},
            {"y", scale_data(plot.y)},
            {"rows", scale_data(plot.rows)},
            {"edges", plot.edges},
            {"series", Json::array()},
            {"marks", Json::array()}};
  for (const Plot::Series& series : plot.series) data["series"].push_back(series_data(series));
  for (const Plot::Mark& mark : plot.marks) {
    data["marks"].push_back({{"axis", mark.axis}, {"value", mark.value}, {"label", clipped(mark.label, kLongestName)}});
  }
  return data;
}

Json listing_data(const Listing& listing) {
  Json rows = Json::array();
  for (std::size_t bytes = 0; rows.size() < std::min(listing.rows.size(), kMostListed) && bytes < kListingBytes;) {
    rows.push_back(clipped_all(listing.rows[rows.size()], kLongestSentence));
    bytes += script_text(rows.back()).size();
  }
  return {{"title", listing.title}, {"columns", listing.columns}, {"rows", rows}, {"total", listing.rows.size()}};
}

/// Each table keeps as many of its first steps as fit in its share of the room.
Json steps_data(const Json& tables) {
  Json all = Json::array();
  for (const Json& table : tables) {
    Json steps = Json::array();
    std::size_t bytes = 0;
    for (const Json& step : table["steps"]) {
      bytes += script_text(step).size();
      if (bytes > kStepBytes / tables.size()) break;
      steps.push_back(step);
    }
    all.push_back({{"label", clipped(table["label"], 2 * kLongestName)},
                   {"frames", table["frames"]},
                   {"lines", clipped_all(table["lines"], kLongestName)},
                   {"start", table.value("start", Json())},
                   {"legend", clipped(table["legend"])},
                   {"total", table["steps"].size()},
                   {"steps", steps}});
  }
  return all;
}

std::string scenario_data(const std::string& toml) {
  if (toml.size() <= kScenarioBytes) return toml;
  return toml.substr(0, toml.rfind('\n', kScenarioBytes)) + "\n\n… cut short here; --json has the whole scenario.\n";
}

}  // namespace

std::vector<std::size_t> spread(std::size_t count, std::size_t most) {
  std::vector<std::size_t> indices(std::min(count, most));
  for (std::size_t i = 1; i < indices.size(); ++i) indices[i] = i * (count - 1) / (indices.size() - 1);
  return indices;
}

std::string page_data(const Report& report) {
  Listing notes;
  for (const std::string& note : report.notes) notes.rows.push_back({note});
  Json data{{"command", report.command},
            {"version", PAGELAB_VERSION},
            {"finding", clipped(report.finding)},
            {"setting", clipped(report.setting)},
            {"facts", Json::array()},
            {"notes", listing_data(notes)},
            {"steps", steps_data(report.steps)},
            {"paths", report.paths},
            {"plots", Json::array()},
            {"listings", Json::array()},
            {"scenario", scenario_data(report.scenario)}};
  for (const auto& [label, figure] : report.facts) data["facts"].push_back(Json::array({label, figure}));
  for (const Plot& plot : report.plots) data["plots"].push_back(plot_data(plot));
  for (const Listing& listing : report.listings) {
    if (!listing.rows.empty()) data["listings"].push_back(listing_data(listing));
  }
  return script_text(data);
}

}  // namespace pagelab::cli
