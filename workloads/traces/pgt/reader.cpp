#include "workloads/traces/pgt/reader.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "base/errors.h"
#include "workloads/traces/events/checker.h"
#include "workloads/traces/input/file.h"
#include "workloads/traces/pgt/blocks.h"
#include "workloads/traces/pgt/offsets.h"

namespace pagelab::pgt {
namespace {

/// What one call gives stays in the host's first-level cache.
constexpr std::size_t kHandful = 512;

/// Where a reading stands among the pieces and the events of a block.
struct BlockPosition {
  std::size_t piece = 0;
  std::size_t event = 0;

  bool is_at_end(const Block& block) const { return piece == block.size() && event == block.events.size(); }

  /// The index of the piece before which the next event comes, or else the block's size.
  std::size_t next_stop(const Block& block) const {
    return event < block.events.size() ? block.events[event].pieces_before : block.size();
  }

  /// The weights, if there are any, of the last `count` pieces that were passed.
  std::span<const Weight> last_weights(const Block& block, std::size_t count) const {
    return block.weights.empty() ? std::span<const Weight>() : std::span(block.weights).subspan(piece - count, count);
  }
};

class WholeRecords final : public RecordBatchSource {
 public:
  explicit WholeRecords(BlockReader blocks) : blocks_(std::move(blocks)) {}

  RecordBatch next_batch() override {
    if (at_.is_at_end(block_) && !read_block()) return {};
    const std::size_t stop = at_.next_stop(block_);
    if (at_.piece == stop) return {.event = &block_.events[at_.event++].event};
    const bool has_offsets = blocks_.header().has_offsets();
    const unsigned shift = blocks_.header().extras.is_condensed ? kOffsetBits : 0;
    std::size_t count = 0;
    for (; at_.piece < stop; ++at_.piece) {
      const Entry& entry = block_.entries[block_.code(at_.piece)];
      if (entry.continues()) {
        if (count == 0) damaged("an access has no start");
        extend(records_[count - 1], whole_piece(entry));
      } else if (count == kHandful) {
        break;
      } else {
        records_[count++] = has_offsets ? whole_piece(entry) : record_at(entry, entry.page << shift, 1);
      }
    }
    return {std::span(records_).first(count), at_.last_weights(block_, count)};
  }

 private:
  bool read_block() {
    sizes_.expect_end();
    offsets_.expect_end();
    if (!blocks_.read(block_, BlockReader::Depth::offsets)) return false;
    at_ = {};
    sizes_ = Cursor(block_.sizes);
    offsets_ = Cursor(block_.offsets);
    return true;
  }

  static Record record_at(const Entry& entry, std::uint64_t where, std::uint32_t size) {
    return {where, size, static_cast<std::uint16_t>(entry.space()), entry.access(), entry.starts_instruction()};
  }

  Record whole_piece(const Entry& entry) {
    const auto size = static_cast<std::uint32_t>(sizes_.number(kPageBytes));
    const std::uint64_t difference = (entry.access() == Access::fetch ? sizes_ : offsets_).number(kPageBytes - 1);
    const std::uint32_t offset = OffsetModel::offset(model_.guess(entry), difference);
    if (size == 0 || offset + size > kPageBytes) damaged("a piece leaves its page");
    model_.learn(entry, offset, size);
    return record_at(entry, entry.page << kOffsetBits | offset, size);
  }

  static void extend(Record& record, const Record& piece) {
    const bool follows = piece.where != 0 && piece.where % kPageBytes == 0 && piece.where - 1 == record.last() &&
                         piece.access == record.access && piece.space == record.space &&
                         piece.starts_instruction == (record.starts_instruction && record.access != Access::fetch);
    record.size += piece.size;
    if (!follows || record.size > Record::kLargestSize) damaged("the pieces of an access do not fit");
  }

  BlockReader blocks_;
  Block block_;
  BlockPosition at_;
  Cursor sizes_;
  Cursor offsets_;
  OffsetModel model_;
  std::array<Record, kHandful> records_;
};

/// Turns each block's dictionary into finished references, so that a piece costs one look-up and one copy.
class LookedUpReferences final : public BatchSource {
 public:
  /// A page is 2 to the `shift` of the file's own.
  LookedUpReferences(BlockReader blocks, unsigned shift) : blocks_(std::move(blocks)), shift_(shift) {}

  Batch next_batch() override {
    while (at_.is_at_end(block_)) {
      if (!read_block()) return {};
    }
    const std::size_t count = std::min(kHandful, at_.next_stop(block_) - at_.piece);
    if (count == 0) return {.event = &block_.events[at_.event++].event};
    look_up(count);
    at_.piece += count;
    return {{references_.data(), count}, at_.last_weights(block_, count)};
  }

 private:
  /// These loops are quicker on their own than inlined. memcpy takes the padding along, which makes each copy one move.
  [[gnu::noinline]] void look_up(std::size_t count) {
    const Reference* const table = table_.data();
    const auto* const low = reinterpret_cast<const unsigned char*>(&block_.low_codes[at_.piece]);
    Reference* const out = references_.data();
    if (block_.high_codes.empty()) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < count; ++i) std::memcpy(&out[i], &table[low[i]], sizeof(Reference));
    } else {
      const auto* const high = reinterpret_cast<const unsigned char*>(&block_.high_codes[at_.piece]);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < count; ++i) std::memcpy(&out[i], &table[high[i] << 8 | low[i]], sizeof(Reference));
    }
  }

  bool read_block() {
    if (!blocks_.read(block_, BlockReader::Depth::pages)) return false;
    at_ = {};
    table_.resize(block_.entries.size());
    std::ranges::transform(block_.entries, table_.begin(), [&](const Entry& entry) {
      return Reference{Page{entry.page >> shift_}, Space{entry.space()}, entry.access(), entry.starts_instruction()};
    });
    if (shift_ > 0) drop_pieces_within_pages();
    return true;
  }

  /// An access that crosses 4 KiB within a larger page is one reference.
  void drop_pieces_within_pages() {
    const auto is_within = [&](const Entry& entry) { return entry.continues() && entry.page % (1U << shift_) != 0; };
    if (std::ranges::none_of(block_.entries, is_within)) return;
    const bool is_wide = !block_.high_codes.empty();
    std::size_t kept = 0;
    auto event = block_.events.begin();
    for (std::size_t piece = 0; piece < block_.size(); ++piece) {
      for (; event != block_.events.end() && event->pieces_before == piece; ++event) event->pieces_before = kept;
      if (is_within(block_.entries[block_.code(piece)])) continue;
      if (is_wide) block_.high_codes[kept] = block_.high_codes[piece];
      block_.low_codes[kept++] = block_.low_codes[piece];
    }
    for (; event != block_.events.end(); ++event) event->pieces_before = kept;
    block_.low_codes.resize(kept);
  }

  BlockReader blocks_;
  unsigned shift_;
  Block block_;
  BlockPosition at_;
  std::vector<Reference> table_;
  std::array<Reference, kHandful> references_;
};

}  // namespace

Header read_header(std::string_view head) {
  TraceMetadata unused;
  const std::unique_ptr<File> file = file_in_memory(head);
  return BlockReader(file->stream(), unused).header();
}

void check_events(std::unique_ptr<ByteSource> bytes, TraceMetadata& metadata) {
  BlockReader blocks(std::move(bytes), metadata);
  EventChecker checker("event", metadata);
  std::uint64_t count = 0;
  for (Block block; blocks.read(block, BlockReader::Depth::events);) {
    for (const PlacedEvent& placed : block.events) {
      at_place("event " + std::to_string(++count), [&] { checker.add(placed.event, count); });
    }
  }
  checker.finish();
}

std::unique_ptr<RecordSource> read_records(std::unique_ptr<ByteSource> bytes, TraceMetadata& metadata) {
  return std::make_unique<WholeRecords>(BlockReader(std::move(bytes), metadata));
}

std::unique_ptr<ReferenceSource> read_references(std::unique_ptr<ByteSource> bytes, TraceMetadata& metadata,
                                                 PageSize page_size) {
  BlockReader blocks(std::move(bytes), metadata);
  const unsigned bits = blocks.header().unit == Unit::addresses ? page_size.offset_bits() : kOffsetBits;
  if (bits < kOffsetBits) return paged(std::make_unique<WholeRecords>(std::move(blocks)), Unit::addresses, page_size);
  return std::make_unique<LookedUpReferences>(std::move(blocks), bits - kOffsetBits);
}

}  // namespace pagelab::pgt
