#include "cli/output/html/timed.h"

#include <algorithm>
#include "cli/output/timed_words.h"
#include "lab/scenario/scenario.h"

namespace pagelab::cli {

Report timed_report(const Json& result) {
  std::vector<std::string> notes = result["notes"];
  for (const Json& warning : result.value("warnings", Json::array())) notes.push_back(warning.get<std::string>() + ".");
  return {.command = result["command"],
          .setting = machine_sentence(result),
          .notes = std::move(notes),
          .scenario = to_toml(result[result.contains("asked") ? "asked" : "scenario"])};
}

}  // namespace pagelab::cli
