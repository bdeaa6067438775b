// What run, thrash and sweep have in common: how the user says what to simulate.
#pragma once

#include "cli/commands/command.h"
#include "cli/host/progress.h"
#include "lab/machine/sources.h"
#include "lab/scenario/settings.h"
#include "lab/study/study.h"

namespace pagelab::cli {

/// The scenario and traces, --set and its short forms, --check and -v; then `more`.
std::vector<Parameter> timed_parameters(const std::vector<Parameter>& more);

struct Request {
  explicit Request(const Arguments& arguments);

  Settings settings;
  std::vector<Axis> axes;           ///< of --vary, in the commands that have it
  std::vector<std::string> inputs;  ///< the files that no output may replace
  bool check;
  bool log;
};

/// Traces that show a progress line while they are read ahead, and can tell the user how they are read.
class ShownSources : public Sources {
 public:
  ShownSources();

  /// Records `-- PROGRAM`, if there is one. That takes long, so any bad key of the `settings` is refused first.
  void record_program(const Arguments& arguments, const Settings& settings);

  void print_descriptions() const;

 private:
  Progress progress_{"Reading"};
};

}  // namespace pagelab::cli
