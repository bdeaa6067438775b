// What the reports of `replay` and `inspect` share.
#pragma once

#include "cli/output/html/report.h"
#include "lab/json.h"

namespace pagelab::cli {

/// A report with the trace's name, size and warnings.
Report untimed_report(const std::string& command, const Json& result);

/// The listing that ends such a report: the trace, and then `settings`.
Listing trace_listing(const Json& result, const std::vector<std::vector<std::string>>& settings);

}  // namespace pagelab::cli
