#include "workloads/traces/record.h"

#include <array>

namespace pagelab {
namespace {

/// Pages whose size is a power of two.
struct ShiftedPages {
  unsigned bits;

  std::uint64_t page_of(std::uint64_t address) const { return address >> bits; }
  std::uint64_t start_of(std::uint64_t page) const { return page << bits; }
};

struct DividedPages {
  std::uint64_t bytes;

  std::uint64_t page_of(std::uint64_t address) const { return address / bytes; }
  std::uint64_t start_of(std::uint64_t page) const { return page * bytes; }
};

template <class Pages>
class PagedRecords final : public BatchSource {
 public:
  PagedRecords(std::unique_ptr<RecordSource> records, Pages pages) : records_(std::move(records)), pages_(pages) {}

  Batch next_batch() override {
    if (pending_.empty()) {
      const RecordBatch batch = records_->next_batch();
      if (batch.event != nullptr) return {.event = batch.event};
      pending_ = batch.records;
      pending_weights_ = batch.weights;
    }
    const Pages pages = pages_;
    Record* record = pending_.data();
    const Record* const end = record + pending_.size();
    std::size_t count = 0;
    while (record != end && count < block_.size()) {
      const std::uint64_t page = pages.page_of(record->where);
      block_[count++] = {Page{page}, Space{record->space}, record->access, record->starts_instruction};
      if (pages.page_of(record->last()) == page) [[likely]] {
        ++record;
      } else {
        cut_before(*record, pages.start_of(page + 1));
      }
    }
    pending_ = pending_.last(end - record);
    // A record with a weight is one byte, and so makes exactly one reference.
    const std::span<const Weight> weights = pending_weights_.first(std::min(count, pending_weights_.size()));
    pending_weights_ = pending_weights_.subspan(weights.size());
    return {std::span(block_).first(count), weights};
  }

 private:
  /// The rest of a fetch belongs to the same instruction.
  static void cut_before(Record& record, std::uint64_t address) {
    record.size -= static_cast<std::uint32_t>(address - record.where);
    record.where = address;
    if (record.access == Access::fetch) record.starts_instruction = false;
  }

  std::unique_ptr<RecordSource> records_;
  Pages pages_;
  std::span<Record> pending_;
  std::span<const Weight> pending_weights_;
  std::array<Reference, 512> block_;
};

}  // namespace

std::unique_ptr<ReferenceSource> paged(std::unique_ptr<RecordSource> records, Unit unit, PageSize page_size) {
  const ShiftedPages pages{unit == Unit::addresses ? page_size.offset_bits() : 0};
  return std::make_unique<PagedRecords<ShiftedPages>>(std::move(records), pages);
}

std::unique_ptr<ReferenceSource> paged_by_division(std::unique_ptr<RecordSource> addresses, Bytes page_bytes) {
  return std::make_unique<PagedRecords<DividedPages>>(std::move(addresses), DividedPages{number(page_bytes)});
}

}  // namespace pagelab
