#pragma once

#include <optional>

#include "workloads/recorder/valgrind.h"
#include "workloads/traces/pgt/writer.h"

namespace pagelab {

/// References are counted at pages of 4 KiB.
struct RecordingPlan {
  std::vector<std::string> command;
  std::uint64_t skip = 0;
  std::optional<std::uint64_t> limit;  ///< the program is stopped after so many more
};

struct Recording {
  std::uint64_t references = 0;
  bool was_stopped = false;
  ProgramEnd end;
  std::uint64_t children = 0;  ///< processes that the program started, which are not in the trace
  bool was_replaced = false;   ///< it ended in exec(), after which nothing is recorded
};

/// Runs a program under Valgrind, and writes its accesses to `sink` as a .pgt file. `on_progress` is told how many
/// references the program has made, with those that are skipped.
Recording record_program(const RecordingPlan& plan, const pgt::ByteSink& sink,
                         const std::function<void(std::uint64_t)>& on_progress);

}  // namespace pagelab
