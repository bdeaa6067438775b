// What the reports of `run`, `thrash` and `sweep` share.
#pragma once

#include <array>

#include "cli/output/html/report.h"
#include "lab/json.h"

namespace pagelab::cli {

struct AccessPart {
  const char* field;  ///< of `eat_parts_ns`
  const char* label;
};

inline constexpr std::array<AccessPart, 6> kAccessParts{{{"tlb", "TLB"},
                                                         {"walk", "table walk"},
                                                         {"memory", "memory"},
                                                         {"kernel", "kernel"},
                                                         {"disk_queue", "disk queue"},
                                                         {"disk_service", "disk service"}}};

/// A report with the result's command, machine, notes and scenario.
Report timed_report(const Json& result);

}  // namespace pagelab::cli
