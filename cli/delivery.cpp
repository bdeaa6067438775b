#include "cli/delivery.h"

#include <cstdio>
#include <nlohmann/json.hpp>

#include "cli/text/csv.h"

namespace pagelab::cli {

std::vector<Parameter> with_delivery(std::vector<Parameter> parameters) {
  parameters.push_back({"--json", "", "Print the result as JSON, and nothing else"});
  parameters.push_back({"--csv", "", "Print its rows as CSV, and nothing else"});
  return parameters;
}

Delivery::Delivery(const Arguments& arguments, const std::vector<std::string>& /*inputs*/)
    : json_(arguments.has("--json")), csv_(arguments.has("--csv")) {
  if (json_ && csv_) throw InputError("--json and --csv are both given; keep one");
}

void Delivery::deliver(const nlohmann::ordered_json& result, const nlohmann::ordered_json& csv_rows,
                       const std::function<std::string()>& text) {
  const auto json = [&] { return result.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n"; };
  const std::string output = json_ ? json() : csv_ ? csv(csv_rows) : text();
  std::fwrite(output.data(), 1, output.size(), stdout);
}

}  // namespace pagelab::cli
