#include "workloads/record.h"

#include <array>

namespace pagelab {
namespace {

class PagedRecords final : public ReferenceSource {
 public:
  PagedRecords(std::unique_ptr<RecordSource> records, unsigned shift) : records_(std::move(records)), shift_(shift) {}

  std::span<const Reference> next() override {
    if (pending_.empty()) pending_ = records_->next();
    const unsigned shift = shift_;
    Record* record = pending_.data();
    const Record* const end = record + pending_.size();
    std::size_t count = 0;
    while (record != end && count < block_.size()) {
      const std::uint64_t page = record->where >> shift;
      block_[count++] = {Page{page}, Space{record->space}, record->access, record->starts_instruction};
      if (record->last() >> shift == page) [[likely]] {
        ++record;
      } else {
        cut_before(*record, (page + 1) << shift);
      }
    }
    pending_ = pending_.last(end - record);
    return std::span(block_).first(count);
  }

 private:
  /// The rest of a fetch belongs to the same instruction.
  static void cut_before(Record& record, std::uint64_t address) {
    record.size -= static_cast<std::uint32_t>(address - record.where);
    record.where = address;
    if (record.access == Access::fetch) record.starts_instruction = false;
  }

  std::unique_ptr<RecordSource> records_;
  unsigned shift_;
  std::span<Record> pending_;
  std::array<Reference, 512> block_;
};

}  // namespace

std::unique_ptr<ReferenceSource> paged(std::unique_ptr<RecordSource> records, Unit unit, PageSize page_size) {
  return std::make_unique<PagedRecords>(std::move(records), unit == Unit::addresses ? page_size.offset_bits() : 0);
}

}  // namespace pagelab
