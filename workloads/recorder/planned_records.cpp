#include "workloads/recorder/planned_records.h"

#include "workloads/traces/streams.h"

namespace pagelab {

RecordBatch PlannedRecords::next_batch() {
  while (!has_reached_limit()) {
    const RecordBatch batch = all_.next_batch();
    if (batch.is_end()) break;
    if (batch.event != nullptr) {
      const bool moves_data = batch.event->kind == Event::Kind::read || batch.event->kind == Event::Kind::write;
      if (!moves_data || skipped_ >= plan_.skip) return batch;
      continue;
    }
    const RecordBatch part = within_plan(batch);
    on_progress_(skipped_ + kept_);
    if (!part.is_end()) return part;
  }
  return {};
}

RecordBatch PlannedRecords::within_plan(const RecordBatch& batch) {
  std::size_t first = 0;
  for (; first < batch.records.size() && skipped_ < plan_.skip; ++first) skipped_ += batch.references_at(first);
  const std::uint64_t limit = plan_.limit.value_or(UINT64_MAX);
  std::uint64_t kept = kept_;
  std::size_t end = first;
  for (; end < batch.records.size() && kept < limit; ++end) kept += batch.references_at(end);
  kept_ = std::min(kept, limit);

  // The last record may reach beyond the limit, and is then cut short.
  const std::uint64_t excess = kept - kept_;
  const std::span<Record> records = batch.records.subspan(first, end - first);
  if (batch.weights.empty()) {
    if (excess > 0) {
      const std::uint64_t pages = batch.references_at(end - 1) - excess;
      records.back().size =
          static_cast<std::uint32_t>(pages * pgt::kPageBytes - records.back().where % pgt::kPageBytes);
    }
    return {records, {}};
  }
  const std::span<const Weight> weights = batch.weights.subspan(first, records.size());
  weights_.assign(weights.begin(), weights.end());
  if (excess > 0)
    weights_.back() = cut_to(weights.back(), weights.back().references - static_cast<std::uint32_t>(excess));
  return {records, weights_};
}

}  // namespace pagelab
