// How a command's result reaches the user: as text, JSON or CSV on standard output, and as a report in a file.
#pragma once

#include <functional>

#include "cli/commands/command.h"
#include "cli/host/output_file.h"
#include "cli/output/html/report.h"
#include "lab/json.h"

namespace pagelab::cli {

/// `parameters`, and then those that Delivery reads.
std::vector<Parameter> with_delivery(std::vector<Parameter> parameters, const std::string& csv_content = "its rows");

class Delivery {
 public:
  /// Make it before long work: it refuses a bad choice at once. No output may replace one of `inputs`.
  Delivery(const Arguments& arguments, const std::vector<std::string>& inputs);

  bool wants_text() const { return !json_ && !csv_; }
  bool wants_csv() const { return csv_; }
  bool wants_report() const { return page_.has_value(); }

  /// Standard output comes first, so that a full disk does not cost the result. A command without --html needs no
  /// `report`.
  void deliver(const Json& result, const Json& csv_rows, const std::function<std::string()>& text,
               const std::function<Report()>& report = {});

  /// The same for a command whose HTML is a whole `page` of its own, and no report.
  void deliver_with_page(const Json& result, const Json& csv_rows, const std::function<std::string()>& text,
                         const std::function<std::string()>& page);

 private:
  bool json_;
  bool csv_;
  std::optional<OutputFile> page_;
};

}  // namespace pagelab::cli
