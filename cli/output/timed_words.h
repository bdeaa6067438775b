// What the terminal views and the reports of the timed commands say alike about a result.
#pragma once

#include <array>
#include <string>

#include "lab/json.h"

namespace pagelab::cli {

struct TimePart {
  const char* field;  ///< of a result
  const char* label;
};

/// The fields of `eat_parts_ns`.
inline constexpr std::array<TimePart, 6> kAccessParts{{{"tlb", "TLB"},
                                                       {"walk", "table walk"},
                                                       {"memory", "memory"},
                                                       {"kernel", "kernel"},
                                                       {"disk_queue", "disk queue"},
                                                       {"disk_service", "disk service"}}};

/// `textbook machine, 160 frames of 4 KiB, lru, global allocation, fixed disk`, less what differs among the runs.
std::string machine_sentence(const Json& result);

/// How busy the paging device of a run was, as a figure and as the words that go with it: `13.7 %`, `disk busy`.
struct DiskLoad {
  std::string figure;
  std::string label;
};
DiskLoad disk_load(const Json& result);

}  // namespace pagelab::cli
