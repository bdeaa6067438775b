#include "workloads/traces/summary.h"

#include <bit>
#include <boost/unordered/unordered_flat_set.hpp>

namespace pagelab {
namespace {

class Summariser {
 public:
  void add(const Batch& batch) {
    if (batch.event != nullptr) add_event(*batch.event);
    for (std::size_t i = 0; i < batch.references.size(); ++i) {
      const Reference& reference = batch.references[i];
      Process& own = process(reference.space);
      Summary& summary = own.summary;
      const unsigned starts = reference.starts_instruction ? 1 : 0;
      const Weight weight = batch.weights.empty() ? Weight{1, starts} : batch.weights[i];
      summary.references += weight.references;
      summary.instructions += weight.instructions;
      mix(summary, number(reference.page), 2U * static_cast<unsigned>(reference.access) + starts);
      if (!batch.weights.empty()) mix(summary, weight.references, weight.instructions);
      if (!own.pages.insert(reference.page).second) continue;
      ++summary.pages;
      summary.lowest = std::min(summary.lowest, reference.page);
      summary.highest = std::max(summary.highest, reference.page);
    }
  }

  std::vector<Summary> finish() {
    std::vector<Summary> summaries;
    summaries.reserve(processes_.size());
    for (Process& each : processes_) {
      if (each.summary.program.empty()) each.summary.program = program_at_fork(each);
      summaries.push_back(each.summary);
    }
    return summaries;
  }

 private:
  struct Process {
    Summary summary;
    boost::unordered_flat_set<Page> pages;
    std::optional<std::string> inherited;  ///< its parent's program at the fork, once that is known
  };

  static void mix(Summary& summary, std::uint64_t a, std::uint64_t b) {
    summary.digest = std::rotl((summary.digest ^ a) * 0x9e3779b97f4a7c15 + b, 29);
  }

  Process& process(Space space) {
    if (number(space) >= processes_.size()) processes_.resize(number(space) + 1);
    return processes_[number(space)];
  }

  void add_event(const Event& event) {
    if (event.kind == Event::Kind::fork) {
      const std::string program = process(event.space).summary.program;
      Process& child = process(event.child);
      child.summary.parent = event.space;
      if (!program.empty()) child.inherited = program;
    }
    Summary& summary = process(event.space).summary;
    summary.has_events = true;
    if (event.kind == Event::Kind::fork || event.kind == Event::Kind::wait)
      summary.forks_and_waits.push_back({event.child, event.kind == Event::Kind::fork});
    if (event.kind == Event::Kind::compute) summary.instructions += event.instructions;
    if (event.kind == Event::Kind::exec && !event.file.empty()) summary.program = event.file;
    mix(summary, static_cast<unsigned>(event.kind), number(event.child));
    mix(summary, number(event.start), number(event.destination));
    mix(summary, number(event.length), number(event.offset));
    mix(summary, event.instructions, (event.shared ? 1 : 0) + (event.code ? 2 : 0) + (event.stack ? 4 : 0));
    mix(summary, number(event.file_size.value_or(Bytes{0})), event.file.size());
    for (const char c : event.file) mix(summary, static_cast<unsigned char>(c), 0);
  }

  /// A parent that forked before any exec of its own passed on the program that it had inherited itself.
  std::string program_at_fork(Process& start) {
    std::vector<Process*> line;
    Process* at = &start;
    for (; !at->inherited && at->summary.parent; at = &process(*at->summary.parent)) {
      at->inherited = "";  // so that even a cycle ends
      line.push_back(at);
    }
    std::string program = at->inherited.value_or("");
    for (Process* descendant : line) descendant->inherited = program;
    return program;
  }

  std::vector<Process> processes_;
};

}  // namespace

std::vector<Summary> summarise(ReferenceSource& source) {
  Summariser summariser;
  for (Batch batch = source.next_batch(); !batch.is_end(); batch = source.next_batch()) summariser.add(batch);
  return summariser.finish();
}

}  // namespace pagelab
