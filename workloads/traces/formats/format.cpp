#include "workloads/traces/formats/format.h"

#include <algorithm>

#include "base/errors.h"

namespace pagelab {
namespace {

class InstructionMarker final : public RecordSource {
 public:
  InstructionMarker(std::unique_ptr<RecordSource> records, TraceMetadata& metadata)
      : records_(std::move(records)), metadata_(metadata) {}

  std::span<Record> next() override {
    const std::span<Record> block = records_->next();
    const auto is_fetch = [](const Record& record) { return record.access == Access::fetch; };
    if (!has_fetches_ && std::ranges::any_of(block, is_fetch)) {
      has_fetches_ = true;
      metadata_.records_before_late_fetch = count_;
    }
    const bool all_start = !has_fetches_;
    for (Record& record : block) record.starts_instruction = all_start || is_fetch(record);
    count_ += block.size();
    if (count_ == 0) throw InputError("there are no references in it");
    return block;
  }

 private:
  std::unique_ptr<RecordSource> records_;
  TraceMetadata& metadata_;
  std::uint64_t count_ = 0;
  bool has_fetches_ = false;
};

}  // namespace

std::unique_ptr<RecordSource> with_instructions(std::unique_ptr<RecordSource> records, TraceMetadata& metadata) {
  return std::make_unique<InstructionMarker>(std::move(records), metadata);
}

}  // namespace pagelab
