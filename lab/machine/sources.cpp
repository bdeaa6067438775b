#include "lab/machine/sources.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/names.h"
#include "workloads/traces/split.h"

namespace pagelab {
namespace {

std::string shown_path(const Sources::OpenTrace& open) {
  return open.path == "-" ? "standard input" : printable(open.path);
}

}  // namespace

void Sources::provide(const std::string& name, std::shared_ptr<Trace> trace) { provided_[name] = std::move(trace); }

Sources::OpenTrace& Sources::open(const ProcessSpec& spec) {
  const BareNumbers numbers = spec.addresses.value_or(false) ? BareNumbers::addresses : BareNumbers::as_they_look;
  const std::tuple key(spec.trace, spec.refs, spec.format, numbers);
  const auto known = traces_.find(key);
  if (known != traces_.end()) return known->second;
  const std::shared_ptr<Trace> trace = provided_.contains(spec.trace) ? provided_.at(spec.trace)
                                       : spec.refs.empty()            ? open_trace(spec.trace, spec.format, numbers)
                                                           : trace_from_text(spec.refs, spec.format, numbers);
  return traces_.emplace(key, OpenTrace{spec.trace, trace, {}, {}}).first->second;
}

void Sources::keep(OpenTrace& open) const {
  open.trace->keep([&] {
    if (on_progress) on_progress(open.path, *open.trace);
  });
}

const std::vector<Summary>& Sources::summary_of(OpenTrace& open, PageSize page_size) const {
  if (!open.summaries.contains(page_size)) {
    keep(open);
    open.summaries[page_size] = summarise(*open.trace->read(page_size));
  }
  return open.summaries[page_size];
}

const std::vector<SourceFactory>& Sources::processes_of(OpenTrace& open, PageSize page_size) const {
  std::vector<SourceFactory>& processes = open.processes[page_size];
  if (!processes.empty()) return processes;
  if (open.trace->carries_processes() && summary_of(open, page_size).size() > 1) {
    processes = split_by_process(*open.trace->read(page_size));
  } else {
    processes.emplace_back([trace = open.trace, page_size] { return trace->read(page_size); });
  }
  return processes;
}

std::vector<std::string> Sources::descriptions() const {
  std::vector<std::string> lines;
  for (const auto& [key, open] : traces_) {
    lines.push_back(fmt::format("Reading {} as {}", shown_path(open), open.trace->description()));
    if (open.trace->condensed_at())
      lines.emplace_back("A condensed trace gives true faults and instructions, but too few TLB misses.");
    const bool has_one = !open.summaries.empty() && open.summaries.begin()->second.size() == 1;
    if (!open.trace->carries_processes() || has_one) continue;
    lines.emplace_back("The kernel schedules this trace's processes itself; `pagelab replay` keeps the file's order.");
  }
  return lines;
}

void Sources::warn(std::string text) {
  if (std::ranges::count(warnings_, text) == 0) warnings_.push_back(std::move(text));
}

std::vector<std::string> Sources::warnings() const {
  std::vector<std::string> lines = warnings_;
  for (const auto& [key, open] : traces_) {
    for (const std::string& warning : open.trace->warnings()) lines.push_back(shown_path(open) + ": " + warning);
  }
  return lines;
}

}  // namespace pagelab
