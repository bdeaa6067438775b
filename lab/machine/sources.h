#pragma once

#include <map>
#include <tuple>

#include "lab/scenario/scenario.h"
#include "workloads/traces/summary.h"
#include "workloads/traces/trace.h"

namespace pagelab {

/// The traces of a command. Each is opened once, before any fork, however many runs use it.
class Sources {
 public:
  struct OpenTrace {
    std::string path;
    std::shared_ptr<Trace> trace;
    std::map<PageSize, std::vector<Summary>> summaries;
    std::map<PageSize, std::vector<SourceFactory>> processes;
  };

  /// Called now and then while a trace is read ahead of a run, with its path.
  std::function<void(const std::string&, const Trace&)> on_progress;

  /// Lets scenarios name a trace that is in no file, such as a recording that has just been made.
  void provide(const std::string& name, std::shared_ptr<Trace> trace);

  OpenTrace& open(const ProcessSpec& spec);
  void keep(OpenTrace& open) const;
  const std::vector<Summary>& summary_of(OpenTrace& open, PageSize page_size) const;

  /// A stream for each process of the trace, in the order of summary_of().
  const std::vector<SourceFactory>& processes_of(OpenTrace& open, PageSize page_size) const;

  /// Adds a warning about how the workload is run, unless it is there already.
  void warn(std::string text);

  /// For the user: how each trace is read, and what is doubtful or was skipped in it.
  std::vector<std::string> descriptions() const;
  std::vector<std::string> warnings() const;

 private:
  std::map<std::tuple<std::string, std::string, std::string, BareNumbers>, OpenTrace> traces_;
  std::map<std::string, std::shared_ptr<Trace>> provided_;
  std::vector<std::string> warnings_;
};

}  // namespace pagelab
