#pragma once

#include <optional>
#include <string>
#include <vector>

#include "workloads/traces/pgt/chunks.h"

namespace pagelab {

enum class Detail {
  exact,  ///< every access
  pages,  ///< condensed references
};

/// References are counted at pages of 4 KiB.
struct RecordingPlan {
  std::vector<std::string> command;
  Detail detail = Detail::exact;
  std::uint64_t skip = 0;
  std::optional<std::uint64_t> limit;  ///< the program is stopped after so many more
  bool measures_time = false;          ///< by running the program once more, without Valgrind
  bool discards_output = false;        ///< the program's standard output
};

struct Recording {
  std::uint64_t references = 0;  ///< with those that condensed ones stand for
  std::uint64_t processes = 1;
  std::optional<Duration> cpu_time;
  std::vector<std::string> notes;  ///< for the user: how the program ended, and what the trace lacks
};

/// Runs a program under Valgrind, and writes its trace to `sink` as a .pgt file. `on_progress` is told how many
/// references the program has made, with those that are skipped. Throws RunError if Valgrind fails.
Recording record_program(const RecordingPlan& plan, const pgt::ByteSink& sink,
                         const std::function<void(std::uint64_t)>& on_progress);

}  // namespace pagelab
