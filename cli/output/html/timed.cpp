#include "cli/output/html/timed.h"

#include <algorithm>

#include "base/names.h"
#include "cli/output/text/timed_views.h"

namespace pagelab::cli {

Report timed_report(const Json& result) {
  std::string machine = machine_line(result["scenario"], varied_in(result));
  std::ranges::replace(machine, '\n', ' ');
  std::vector<std::string> notes = result["notes"];
  for (const Json& warning : result.value("warnings", Json::array())) notes.push_back(warning.get<std::string>() + ".");
  return {.command = result["command"],
          .setting = std::string(trim(machine)),
          .notes = std::move(notes),
          .scenario = to_toml(result[result.contains("asked") ? "asked" : "scenario"])};
}

}  // namespace pagelab::cli
