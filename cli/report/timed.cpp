#include "cli/report/timed.h"

#include <algorithm>

#include "base/names.h"
#include "cli/timed/views.h"

namespace pagelab::cli {

Report timed_report(const Json& result) {
  std::string machine = machine_line(result["scenario"], result.value("vary", Json::object()));
  std::ranges::replace(machine, '\n', ' ');
  return {.command = result["command"],
          .setting = std::string(trim(machine)),
          .notes = result["notes"],
          .scenario = to_toml(result["scenario"])};
}

}  // namespace pagelab::cli
