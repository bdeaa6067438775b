#include <fmt/format.h>
#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "cli/output/text/table.h"
#include "cli/output/text/untimed_views.h"

namespace pagelab::cli {
namespace {

using Cells = std::vector<std::string>;

Cells step_titles(const Json& table) {
  Cells titles = {"time", "page"};
  for (const Json& line : table["lines"]) titles.push_back(line);
  titles.insert(titles.end(), {"fault", "victim", "written", "prefetched", "tick"});
  return titles;
}

/// One column: a step, or the start, which has only frames and ticks.
Cells step_cells(const Json& step, const std::string& time, std::size_t frames) {
  const auto list = [&](const char* field) { return fmt::format("{}", fmt::join(step.value(field, Cells()), ",")); };
  Cells cells = {time, step.value("page", "") + (step.value("write", false) ? " w" : "")};
  cells.resize(2 + frames, "·");
  for (const Json& held : step["frames"]) {
    if (held.is_null()) continue;
    cells[2 + held["line"].get<std::size_t>()] =
        held["page"].get<std::string>() + " " + held["state"].get<std::string>();
  }
  const std::uint64_t ticks = step["ticks"];
  cells.insert(cells.end(),
               {step.value("fault", false) ? "F" : "", list("victims"), list("written"), list("prefetched"),
                ticks == 0   ? ""
                : ticks == 1 ? "tick"
                             : fmt::format("{} ticks", ticks)});
  return cells;
}

std::size_t column_width(const Cells& cells) {
  std::size_t width = 0;
  for (const std::string& cell : cells) width = std::max(width, display_width(printable(cell)));
  return width + 2;
}

/// The titles and some steps, without the lines that are blank in all steps.
std::string fold(const Cells& titles, std::span<const Cells> shown, const std::vector<Cells>& all) {
  TextTable table(std::vector<TextTable::Column>(1 + shown.size(), {"", Align::left}));
  for (std::size_t line = 0; line < titles.size(); ++line) {
    if (std::ranges::all_of(all, [&](const Cells& step) { return step[line].empty(); })) continue;
    Cells row = {titles[line]};
    for (const Cells& step : shown) row.push_back(step[line]);
    table.add(row);
  }
  return "\n" + table.render(2);
}

}  // namespace

std::string steps_text(const Json& table) {
  const Cells titles = step_titles(table);
  std::vector<Cells> steps;
  if (table.contains("start")) steps.push_back(step_cells(table["start"], "start", table["frames"]));
  std::size_t time = 0;
  for (const Json& step : table["steps"]) steps.push_back(step_cells(step, std::to_string(++time), table["frames"]));
  const std::string legend = table["legend"];
  std::string text = legend.empty() ? "" : fmt::format("After each page: {}.\n", printable(legend));
  for (std::size_t start = 0, end = 0; start < steps.size(); start = end) {
    std::size_t width = column_width(titles) + column_width(steps[end++]);
    while (end < steps.size() && width + column_width(steps[end]) <= kLineWidth) width += column_width(steps[end++]);
    text += fold(titles, std::span(steps).subspan(start, end - start), steps);
  }
  return text;
}

}  // namespace pagelab::cli
