#include "cli/output/html/untimed.h"

#include <fmt/format.h>
#include "base/units.h"

namespace pagelab::cli {

Report untimed_report(const std::string& command, const Json& result) {
  const std::string name = result["trace"]["name"];
  return {.command = command,
          .setting = fmt::format("{}: {} to {}",
                                 name == "--refs"      ? "A reference string"
                                 : name == "--pattern" ? "A pattern"
                                                       : name,
                                 counted(result["references"], "reference"), counted(result["pages"], "page")),
          .notes = result["trace"]["warnings"]};
}

Listing trace_listing(const Json& result, const std::vector<std::vector<std::string>>& settings) {
  Listing listing{"Trace and settings"};
  listing.rows.push_back({"trace", result["trace"]["name"].get<std::string>()});
  listing.rows.push_back({"read as", result["trace"]["read_as"].get<std::string>()});
  listing.rows.insert(listing.rows.end(), settings.begin(), settings.end());
  return listing;
}

}  // namespace pagelab::cli
