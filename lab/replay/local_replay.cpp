#include "lab/replay/local_replay.h"

#include <numeric>

#include "workloads/traces/split.h"

namespace pagelab {
namespace {

/// Joins the steps of processes that were replayed apart.
class StepMerger {
 public:
  explicit StepMerger(std::span<const std::uint64_t> quotas) : first_frames_(quotas.size() + 1) {
    std::partial_sum(quotas.begin(), quotas.end(), first_frames_.begin() + 1);
    memory_.resize(first_frames_.back());
  }

  /// A process's own step, with its pages named as in the whole stream, and with the frames of all processes.
  ReplayStep merged(ReplayStep step, Space process) {
    const std::size_t first = first_frames_[number(process)];
    for (std::size_t i = 0; i < step.frames.size(); ++i) {
      std::optional<ReplayStep::Held>& held = memory_[first + i] = step.frames[i];
      if (!held) continue;
      held->page.space = process;
      held->line += first;
    }
    step.frames = memory_;
    step.reference.space = process;
    for (std::vector<PageId>* pages : {&step.victims, &step.written, &step.prefetched}) {
      for (PageId& page : *pages) page.space = process;
    }
    return step;
  }

 private:
  std::vector<std::uint64_t> first_frames_;
  std::vector<std::optional<ReplayStep::Held>> memory_;
};

void merge_steps(const std::vector<ReplayResult>& parts, std::span<const std::uint64_t> quotas, ReferenceSource& whole,
                 ReplayResult& result) {
  StepMerger merger(quotas);
  for (std::uint32_t i = 0; i < parts.size(); ++i) result.start = merger.merged(parts[i].start, Space{i});
  std::vector<std::size_t> taken(parts.size());
  for (auto block = whole.next(); !block.empty(); block = whole.next()) {
    check_step_count(result.steps.size() + block.size());
    for (const Reference& reference : block) {
      const std::size_t process = number(reference.space);
      result.steps.push_back(merger.merged(parts[process].steps.at(taken[process]++), reference.space));
    }
  }
}

}  // namespace

LocalReplay::LocalReplay(SourceFactory open) : open_(std::move(open)), streams_(split_by_process(*open_())) {}

ReplayResult LocalReplay::replay(const ReplayPoint& point, std::span<const std::uint64_t> quotas,
                                 const ReplaySettings& settings) const {
  if (settings.steps) check_step_tables(1, std::reduce(quotas.begin(), quotas.end()));
  ReplayResult sum;
  std::vector<ReplayResult> parts;
  for (std::uint32_t i = 0; i < streams_.size(); ++i) {
    ReplaySettings own = settings;
    own.start = settings.start.of_process(Space{i});
    const ReplayResult& part =
        parts.emplace_back(pagelab::replay(streams_[i], {point.policy, quotas[i], point.prefetch}, own));
    sum.faults += part.faults;
    sum.writes += part.writes;
    sum.prefetches += part.prefetches;
    sum.prefetches_used += part.prefetches_used;
    sum.prefetches_used_next += part.prefetches_used_next;
    sum.faults_by_process.push_back(part.faults);
    sum.legend = part.legend;
  }
  if (settings.steps) merge_steps(parts, quotas, *open_(), sum);
  return sum;
}

}  // namespace pagelab
