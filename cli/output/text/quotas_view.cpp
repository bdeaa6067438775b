#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/units.h"
#include "cli/output/text/table.h"
#include "cli/output/text/untimed_views.h"

namespace pagelab::cli {

std::string quotas_text(const Json& rows, bool with_page_size) {
  constexpr std::size_t kMostProcessColumns = 8;
  const std::size_t processes = rows[0]["faults_by_process"].size();
  const bool shows_processes = processes > 1 && processes <= kMostProcessColumns;
  const bool varies = std::ranges::any_of(rows, [](const Json& row) { return row.contains("mean_frames"); });

  std::vector<TextTable::Column> columns{{"policy", Align::left}, {"frames"}};
  if (varies) columns.push_back({"mean frames"});
  columns.push_back({"faults"});
  for (const auto& process : rows[0]["faults_by_process"].items()) {
    if (shows_processes) columns.push_back({"of " + process.key()});
  }
  columns.insert(columns.end(), {{"fault rate"}, {"writes"}});

  TextTable table(columns);
  for (const Json& row : rows) {
    std::vector<std::string> cells{contender_label(row, with_page_size), format_count(row["frames"])};
    if (varies)
      cells.push_back(row.contains("mean_frames") ? fmt::format("{:.2f}", row["mean_frames"].get<double>()) : "");
    cells.push_back(format_count(row["faults"]));
    for (const Json& faults : row["faults_by_process"]) {
      if (shows_processes) cells.push_back(format_count(faults));
    }
    cells.insert(cells.end(), {format_percent(row["fault_rate"]), format_count(row["writes"])});
    table.add(cells);
  }
  std::string text = table.render();
  if (varies) text += "Where a rule varies the quotas, frames is the most that were in use at once.\n";
  if (processes > kMostProcessColumns) text += "--csv has the faults of each process.\n";
  return text;
}

}  // namespace pagelab::cli
