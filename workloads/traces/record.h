// A trace's contents before a page size is applied: what every format is read into, and written from.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "base/address.h"
#include "base/reference.h"

namespace pagelab {

/// What the records of a trace point at. `.pgt` files store these values.
enum class Unit : std::uint8_t { addresses = 0, pages = 1, names = 2 };

/// One access.
struct Record {
  static constexpr std::uint32_t kLargestSize = 1U << 24;

  std::uint64_t where = 0;  ///< by the trace's Unit: an address, a page number, or the index of a name
  std::uint32_t size = 1;   ///< in bytes; 1 where the trace gives none
  std::uint16_t space = 0;
  Access access = Access::load;
  bool starts_instruction = false;

  /// The last byte's address. An access ends at the top of the address space at the latest.
  constexpr std::uint64_t last() const { return where + (size - 1) < where ? UINT64_MAX : where + (size - 1); }

  friend constexpr bool operator==(const Record&, const Record&) = default;
};

/// What a trace may have besides plain accesses.
struct TraceExtras {
  bool has_events = false;
  bool is_condensed = false;         ///< each record is one byte of a page of 4 KiB, and has a weight
  std::optional<Duration> cpu_time;  ///< of all its processes, as measured in a native run
};

/// As Batch, but of records.
struct RecordBatch {
  std::span<Record> records;
  std::span<const Weight> weights;
  const Event* event = nullptr;

  bool is_end() const { return records.empty() && event == nullptr; }

  /// How many references one of the records makes: what its weight says, or else one for each page that it touches.
  std::uint64_t references_at(std::size_t index, PageSize size = PageSize()) const {
    if (!weights.empty()) return weights[index].references;
    const Record& record = records[index];
    return number(size.page_of(Address{record.last()})) - number(size.page_of(Address{record.where})) + 1;
  }
};

/// As with a ReferenceSource, a reader uses one of the two methods throughout.
class RecordSource {
 public:
  virtual ~RecordSource() = default;

  /// The next block, valid until the next call; empty at the end and ever after. Throws InputError on bad input.
  virtual std::span<Record> next() = 0;

  virtual RecordBatch next_batch() { return {next(), {}}; }
};

/// A source that may have events or weights.
class RecordBatchSource : public RecordSource {
 public:
  RecordBatch next_batch() override = 0;

  std::span<Record> next() final {
    RecordBatch batch = next_batch();
    while (batch.event != nullptr) batch = next_batch();
    return batch.records;
  }
};

/// The references that `records` make to pages of `page_size`: one for each page that an access touches.
std::unique_ptr<ReferenceSource> paged(std::unique_ptr<RecordSource> records, Unit unit, PageSize page_size);

/// The same for records of addresses, and pages of any size from 1 byte up.
std::unique_ptr<ReferenceSource> paged_by_division(std::unique_ptr<RecordSource> addresses, Bytes page_bytes);

}  // namespace pagelab
