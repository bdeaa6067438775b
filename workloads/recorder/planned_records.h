#pragma once

#include "workloads/recorder/recorder.h"

namespace pagelab {

/// The part of a program's run that a plan's `skip` and `limit` ask for. Where references are skipped, so are reads and
/// writes; the other events stay, because the rest of the trace depends on them.
class PlannedRecords final : public RecordBatchSource {
 public:
  PlannedRecords(RecordSource& all, const RecordingPlan& plan, const std::function<void(std::uint64_t)>& on_progress)
      : all_(all), plan_(plan), on_progress_(on_progress) {}

  RecordBatch next_batch() override;

  std::uint64_t skipped() const { return skipped_; }
  std::uint64_t kept() const { return kept_; }
  bool has_reached_limit() const { return kept_ == plan_.limit; }

 private:
  RecordBatch within_plan(const RecordBatch& batch);

  RecordSource& all_;
  const RecordingPlan& plan_;
  const std::function<void(std::uint64_t)>& on_progress_;
  std::uint64_t skipped_ = 0;
  std::uint64_t kept_ = 0;
  std::vector<Weight> weights_;
};

}  // namespace pagelab
