#pragma once

#include "cli/commands/command.h"
#include "cli/host/output_file.h"
#include "lab/machine/timed_run.h"

namespace pagelab::cli {

/// --timeline, --vcd and --window.
std::vector<Parameter> timeline_parameters();

/// The files that show a run along its time: a trace for Perfetto, and a waveform. They are written as the run goes.
class TimelineFiles {
 public:
  /// Opens those that were asked for, and connects them to `options`.
  TimelineFiles(const Arguments& arguments, const std::vector<std::string>& inputs, RunOptions& options);

  /// Makes the files appear, after a run that ended at `end_ns`.
  void commit(double end_ns);

 private:
  TimeWindow window_;
  std::optional<OutputFile> timeline_;
  std::optional<OutputFile> waveform_;
  std::optional<TemporaryName> scratch_;
};

}  // namespace pagelab::cli
