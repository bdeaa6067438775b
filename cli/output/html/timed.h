// What the reports of `run`, `thrash` and `sweep` share.
#pragma once

#include "cli/output/html/report.h"
#include "lab/json.h"

namespace pagelab::cli {

/// A report with the result's command, machine, notes and scenario.
Report timed_report(const Json& result);

}  // namespace pagelab::cli
