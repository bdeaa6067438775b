#include "cli/output/delivery.h"

#include <fmt/format.h>

#include <cstdio>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "cli/output/text/csv.h"

namespace pagelab::cli {

std::vector<Parameter> with_delivery(std::vector<Parameter> parameters, const std::string& csv_content) {
  parameters.push_back({"--json", "", "Print the result as JSON, and nothing else"});
  parameters.push_back({"--csv", "", "Print " + csv_content + " as CSV, and nothing else"});
  parameters.push_back({"--html", "FILE", "Also write a report with charts: one file, which works offline"});
  return parameters;
}

Delivery::Delivery(const Arguments& arguments, const std::vector<std::string>& inputs)
    : json_(arguments.has("--json")), csv_(arguments.has("--csv")) {
  if (json_ && csv_) throw InputError("--json and --csv are both given; keep one");
  const std::optional<std::string> path = arguments.text("--html");
  if (path == "-") throw InputError("--html: standard output is for the result; name a file");
  if (path) at_place("--html", [&] { page_.emplace(*path, inputs); });
}

void Delivery::deliver(const Json& result, const Json& csv_rows, const std::function<std::string()>& text,
                       const std::function<Report()>& report) {
  deliver_with_page(result, csv_rows, text, [&] { return report_page(report()); });
}

void Delivery::deliver_with_page(const Json& result, const Json& csv_rows, const std::function<std::string()>& text,
                                 const std::function<std::string()>& page) {
  const auto json = [&] { return json_text(result, 2) + "\n"; };
  const std::string output = json_ ? json() : csv_ ? csv(csv_rows) : text();
  std::fwrite(output.data(), 1, output.size(), stdout);
  if (!page_) return;
  std::fflush(stdout);
  page_->write(page());
  page_->commit();
  fmt::print(stderr, "Wrote the report to {}\n", printable(page_->path()));
}

}  // namespace pagelab::cli
