#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/units.h"
#include "cli/output/inspect_words.h"
#include "cli/output/text/chart.h"
#include "cli/output/text/table.h"
#include "cli/output/text/untimed_views.h"

namespace pagelab::cli {
namespace {

std::string summary_section(const Json& result) {
  TextTable table({{"", Align::left}, {"", Align::left}});
  table.add({"footprint", fmt::format("{} in pages of {}; {} written", bytes_text(result["footprint_bytes"]),
                                      bytes_text(result["page_size"]), counted(result["written_pages"], "page"))});
  if (result["processes"] > 1) table.add({"processes", format_count(result["processes"])});
  table.add({"mix", fmt::format("{} reads, {} writes, {} fetches", share_text(result["loads"], result["references"]),
                                share_text(result["stores"], result["references"]),
                                share_text(result["fetches"], result["references"]))});
  table.add({"hot pages", fmt::format("half of all references go to {} ({})", counted(result["pages_for_half"], "page"),
                                      share_text(result["pages_for_half"], result["pages"]))});
  const Json& huge = result["huge_pages"];
  table.add(
      {"huge pages", fmt::format("{0} of {1} would be {2} full and waste {4}; half full or more: {3}",
                                 counted(huge["pages"], "page"), bytes_text(huge["size"]), format_percent(huge["fill"]),
                                 format_count(huge["half_full"]), bytes_text(huge["waste_bytes"]))});
  return "\n" + table.render(2);
}

std::string reuse_section(const Json& result) {
  TextTable table({{"distance"}, {"references"}, {"share"}, {"", Align::left}});
  const auto add = [&](const std::string& distance, const Json& references) {
    table.add({distance, format_count(references), share_text(references, result["references"]),
               bar(ratio(references.get<double>(), result["references"].get<double>()), 40)});
  };
  for (const Json& bin : result["reuse_distances"]) {
    add(distances_text(bin), bin["references"]);
  }
  add("first use", result["pages"]);
  return "\nReuse distance: the frames that LRU needs for the reference to hit\n" + table.render(2);
}

std::string working_set_section(const Json& result) {
  TextTable table({{"window"}, {"mean pages"}, {"fault rate"}, {"", Align::left}});
  for (const Json& size : result["working_set"]) {
    const double pages = size["mean_pages"];
    table.add({format_count(size["window"]), fmt::format("{:.1f}", pages),
               share_text(size["faults"], result["references"]), bar(ratio(pages, result["pages"].get<double>()), 40)});
  }
  return "\nWorking set: the pages used in a window of references\n" + table.render(2);
}

std::string sets_section(const Json& sets) {
  TextTable table({{"time"}, {"page", Align::left}, {"size"}, {"working set", Align::left}});
  const Listing listing = sets_listing(sets);
  for (const std::vector<std::string>& row : listing.rows) table.add(row);
  return fmt::format("\n{}\n{}", listing.title, table.render(2));
}

std::string lifetime_section(const Json& result) {
  const Json& knee = result["knee"];
  LineChart chart{.x = {"frames"}, .y = {"Lifetime: references for each fault under LRU"}, .series = {{}}};
  for (const Json& point : result["lifetime"]) chart.series[0].points.push_back({point["frames"], point["lifetime"]});
  chart.x.logarithmic = result["pages"] > 16 * knee["frames"].get<std::uint64_t>();
  if (result["references"] == result["pages"]) return "\nNo page is used twice, so more memory saves no fault.\n";
  chart.mark = {knee["frames"], fmt::format("the knee, where lifetime per frame peaks: {}, {:.1f} references a fault",
                                            counted(knee["frames"], "frame"), knee["lifetime"].get<double>())};
  return "\n" + render(chart);
}

std::string overhead_section(const Json& overhead) {
  TextTable table({{"page size"}, {"table"}, {"half a page"}, {"overhead"}});
  const double optimum = overhead["optimum_bytes"];
  for (const Json& row : overhead["rows"]) {
    if (row["page_size"] < optimum / 8 || row["page_size"] > optimum * 8) continue;
    table.add({bytes_text(row["page_size"]), bytes_text(row["table_bytes"]), bytes_text(row["fragment_bytes"]),
               bytes_text(row["bytes"])});
  }
  return fmt::format(
      "\nPage size: for a process of s = {} and entries of e = {}, se/p + p/2 is least at p = √(2se) = {}\n{}",
      bytes_text(overhead["process_bytes"]), bytes_text(overhead["entry_bytes"]), bytes_text(optimum), table.render(2));
}

/// The shade of a rectangle of the map: the share of its cells' pages that were used.
const char* map_shade(const Json& bands, std::size_t band, std::size_t height, std::size_t column, std::size_t width) {
  constexpr std::array kShades{" ", "░", "▒", "▓", "█"};
  double touched = 0;
  double pages = 0;
  for (std::size_t y = band; y < std::min(band + height, bands.size()); ++y) {
    for (std::size_t x = column; x < std::min(column + width, bands[y]["touched"].size()); ++x) {
      touched += bands[y]["touched"][x].get<double>();
      pages += bands[y]["pages"].get<double>();
    }
  }
  return kShades[static_cast<std::size_t>(std::ceil(4 * ratio(touched, pages)))];
}

std::string map_section(const Json& map) {
  const Json& bands = map["bands"];
  if (bands.empty()) return "";
  const std::size_t columns = bands[0]["touched"].size();
  const std::size_t height = (bands.size() + 15) / 16;
  const std::size_t width = (columns + 63) / 64;
  TextTable table({{""}, {"", Align::left}});
  for (std::size_t band = 0; band < bands.size(); band += height) {
    std::string line = "│";
    for (std::size_t column = 0; column < columns; column += width)
      line += map_shade(bands, band, height, column, width);
    table.add({bands[band]["first"], line + "│"});
  }
  return fmt::format("\nAccess map: used pages down, time across at {} a column\n{}",
                     counted(width * map["references_per_column"].get<std::uint64_t>(), "reference"), table.render(2));
}

}  // namespace

std::string inspect_text(const Json& result) {
  std::string text =
      heading_text(result) + summary_section(result) + reuse_section(result) + working_set_section(result);
  for (const Json& sets : result.value("working_sets", Json::array())) text += sets_section(sets);
  return text + lifetime_section(result) + map_section(result["access_map"]) +
         overhead_section(result["page_overhead"]);
}

}  // namespace pagelab::cli
