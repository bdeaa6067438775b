#include "workloads/traces/pgt/writer.h"

#include <algorithm>
#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <numeric>
#include <utility>

#include "base/errors.h"
#include "workloads/traces/pgt/blocks.h"
#include "workloads/traces/pgt/events.h"
#include "workloads/traces/pgt/offsets.h"

namespace pagelab::pgt {
namespace {

constexpr std::size_t kRoomyDictionary = 4096;  // a reading holds a block's entries, and there may be 1,000 readings
constexpr std::size_t kMostLabelBytes = 1 << 20;

struct EntryHash {
  std::size_t operator()(const Entry& entry) const { return entry.page * 0x9e3779b97f4a7c15 + entry.tag; }
};

/// The numbers of one part, as put_number() writes them. It has room for a whole block, and so never checks for it.
class NumberPart {
 public:
  void put(std::uint64_t value) {
    char* end = end_;
    for (; value >= 0x80; value >>= 7) *end++ = static_cast<char>(value | 0x80);
    *end = static_cast<char>(value);
    end_ = end + 1;
  }

  /// The bytes so far, which stay valid until the next put(). The part is then empty.
  std::string_view take() { return {bytes_->data(), std::exchange(end_, bytes_->data())}; }

 private:
  using Room = std::array<char, 5 * kMostPieces>;  // a weight takes up to 5 bytes, and a size with an offset up to 4

  std::unique_ptr<Room> bytes_ = std::make_unique_for_overwrite<Room>();
  char* end_ = bytes_->data();
};

/// The labels that a block is the first to use.
class NewLabels {
 public:
  explicit NewLabels(const Labels& all) : all_(all) {}

  void use(std::uint64_t index) {
    for (; known_ <= index; ++known_, ++count_) put_text(texts_, all_[known_]);
  }

  std::size_t bytes() const { return texts_.size(); }

  void move_to(std::string& out) {
    put_number(out, std::exchange(count_, 0));
    out += std::exchange(texts_, {});
  }

 private:
  const Labels& all_;
  std::uint64_t known_ = 0;
  std::uint64_t count_ = 0;
  std::string texts_;
};

class BlockWriter {
 public:
  BlockWriter(const Header& header, const TraceMetadata& metadata, Effort effort, ChunkWriter& chunks)
      : header_(header),
        level_(static_cast<int>(effort)),
        chunks_(chunks),
        names_(metadata.page_names),
        ids_(metadata.process_ids) {}

  void add(const RecordBatch& batch) {
    ensure(batch.weights.size() == (header_.extras.is_condensed ? batch.records.size() : 0) &&
               (batch.event == nullptr || header_.extras.has_events),
           "a .pgt header declares the events and the weights");
    if (batch.event != nullptr) add_event(*batch.event);
    for (std::size_t i = 0; i < batch.records.size(); ++i) {
      if (header_.has_offsets()) i += add_usual_records(batch.records.subspan(i));
      if (i == batch.records.size()) break;
      add_record(batch.records[i]);
      if (!batch.weights.empty()) add_weight(batch.weights[i]);
    }
  }

  /// Returns the number of pieces in all blocks.
  std::uint64_t finish() {
    flush();
    return total_;
  }

 private:
  bool has_many_labels() const { return names_.bytes() + ids_.bytes() + events_.size() > kMostLabelBytes; }

  void add_event(const Event& event) {
    if (event_count_ == kMostEvents || has_many_labels()) flush();
    ids_.use(number(std::max(event.space, event.child)));
    put_number(events_, codes_.size() - std::exchange(pieces_before_event_, codes_.size()));
    encoder_.put(events_, event);
    ++event_count_;
  }

  void add_weight(Weight weight) {
    instructions_.put(weight.instructions);
    references_.put(zigzag(std::uint64_t{weight.references} - weight.instructions));
  }

  /// The quick way for nearly all accesses to addresses: those that lie within a page, have an entry already, and fit
  /// the block. Returns how many at the front of `records` were of that kind.
  [[gnu::noinline]] std::size_t add_usual_records(std::span<const Record> records) {
    std::array<std::uint16_t, 512> codes;
    const std::size_t most = std::min({records.size(), codes.size(), kMostPieces - codes_.size()});
    const std::span<const Entry> entries = entries_;
    OffsetModel& model = *model_;
    std::size_t count = 0;
    for (; count < most; ++count) {
      const Record& record = records[count];
      const Entry entry{record.where >> kOffsetBits, tag_of(record)};
      const auto offset = static_cast<std::uint32_t>(record.where % kPageBytes);
      const std::uint32_t size = record.size;
      const std::uint16_t hint = hint_for(entry);
      if (offset + size > kPageBytes || hint >= entries.size() || entries[hint] != entry) break;
      codes[count] = hint;
      add_offset(model, entry, offset, size);
    }
    codes_.insert(codes_.end(), codes.begin(), codes.begin() + count);
    return count;
  }

  static std::uint32_t tag_of(const Record& record) {
    return static_cast<std::uint32_t>(record.access) | (record.starts_instruction ? Entry::kStarts : 0) |
           std::uint32_t{record.space} << Entry::kSpaceShift;
  }

  std::uint16_t& hint_for(Entry entry) { return hints_[(entry.page * 4 + (entry.tag & 3)) % hints_.size()]; }

  void add_offset(OffsetModel& model, Entry entry, std::uint32_t offset, std::uint32_t size) {
    const std::uint64_t difference = OffsetModel::difference(model.guess(entry), offset);
    model.learn(entry, offset, size);
    sizes_.put(size);
    (entry.access() == Access::fetch ? sizes_ : offsets_).put(difference);
  }

  void add_record(const Record& record) {
    constexpr std::size_t kMostPiecesOfRecord = Record::kLargestSize / kPageBytes + 1;
    const std::size_t most_pieces = record.size == 1 ? 1 : record.size <= kPageBytes ? 2 : kMostPiecesOfRecord;
    const bool may_overflow = codes_.size() + most_pieces > kMostPieces;
    const bool has_many_entries = entries_.size() >= kRoomyDictionary && !header_.extras.is_condensed;
    if (may_overflow || has_many_entries || has_many_labels()) flush();
    if (header_.unit == Unit::names) names_.use(record.where);
    if (header_.carries_processes) ids_.use(record.space);
    const std::uint32_t tag = tag_of(record);
    if (header_.has_offsets()) {
      add_pieces(record, {record.where >> kOffsetBits, tag});
    } else {
      add_code({header_.extras.is_condensed ? record.where >> kOffsetBits : record.where, tag});
    }
  }

  void add_pieces(const Record& record, Entry entry) {
    auto offset = static_cast<std::uint32_t>(record.where % kPageBytes);
    for (auto left = static_cast<std::uint32_t>(record.last() - record.where + 1); left > 0; offset = 0) {
      const std::uint32_t size = std::min(left, kPageBytes - offset);
      const bool is_fetch = entry.access() == Access::fetch;
      add_code(entry);
      add_offset(*model_, entry, offset, size);
      left -= size;
      entry = {entry.page + 1, (entry.tag | Entry::kContinues) & ~(is_fetch ? Entry::kStarts : 0)};
    }
  }

  /// Most pieces have an entry that was used lately, and a hint finds that without a search.
  void add_code(Entry entry) {
    std::uint16_t& hint = hint_for(entry);
    if (hint >= entries_.size() || entries_[hint] != entry) [[unlikely]]
      hint = index_of(entry);
    codes_.push_back(hint);
  }

  [[gnu::noinline]] std::uint16_t index_of(Entry entry) {
    const auto [found, is_new] = indices_.try_emplace(entry, static_cast<std::uint16_t>(entries_.size()));
    if (is_new) entries_.push_back(entry);
    return found->second;
  }

  /// The entries' indices in the order of their codes: the most used get the short codes, and within each kind close
  /// pages stand together.
  std::vector<std::uint16_t> dictionary_order() const {
    std::vector<std::uint16_t> order(entries_.size());
    std::iota(order.begin(), order.end(), 0);
    if (level_ < static_cast<int>(Effort::usual) && order.size() >= kRoomyDictionary)
      return order;  // sorting takes long
    const auto short_end = order.begin() + static_cast<std::ptrdiff_t>(std::min(order.size(), kShortCodes));
    if (short_end != order.end()) {
      std::vector<std::uint32_t> uses(entries_.size());
      for (const std::uint16_t code : codes_) ++uses[code];
      std::ranges::nth_element(order, short_end, std::greater(),
                               [&](std::uint16_t i) { return std::pair(uses[i], i); });
    }
    const auto by_entry = [&](std::uint16_t a, std::uint16_t b) {
      return std::pair(entries_[a].page, entries_[a].tag) < std::pair(entries_[b].page, entries_[b].tag);
    };
    std::sort(order.begin(), short_end, by_entry);
    std::sort(short_end, order.end(), by_entry);
    return order;
  }

  std::string dictionary_part(const std::vector<std::uint16_t>& order) {
    std::string part;
    names_.move_to(part);
    ids_.move_to(part);
    put_number(part, order.size());
    std::uint64_t page = 0;
    for (const std::uint16_t index : order)
      put_number(part, zigzag(entries_[index].page - std::exchange(page, entries_[index].page)));
    for (const std::uint16_t index : order) put_number(part, entries_[index].tag);
    return part;
  }

  void put_code_parts(std::string& payload, const std::vector<std::uint16_t>& order) const {
    std::vector<std::uint16_t> code_of(order.size());
    for (std::size_t code = 0; code < order.size(); ++code) code_of[order[code]] = static_cast<std::uint16_t>(code);
    std::string bytes(codes_.size(), '\0');
    for (unsigned shift = 0; shift < (order.size() > kShortCodes ? 16 : 8); shift += 8) {
      std::ranges::transform(codes_, bytes.begin(),
                             [&](std::uint16_t index) { return static_cast<char>(code_of[index] >> shift); });
      put_part(payload, bytes, level_);
    }
  }

  void flush() {
    if (codes_.empty() && events_.empty()) return;
    const std::vector<std::uint16_t> order = dictionary_order();
    std::string payload;
    put_part(payload, dictionary_part(order), level_);
    put_code_parts(payload, order);
    if (header_.extras.is_condensed) {
      put_part(payload, instructions_.take(), level_);
      put_part(payload, references_.take(), level_);
    }
    if (header_.has_offsets()) {
      put_part(payload, sizes_.take(), level_);
      put_part(payload, offsets_.take(), level_);
    }
    if (header_.extras.has_events) put_part(payload, events_, level_);
    chunks_.write(ChunkKind::block, payload);
    total_ += codes_.size();
    indices_.clear();
    entries_.clear();
    codes_.clear();
    events_.clear();
    event_count_ = pieces_before_event_ = 0;
  }

  const Header& header_;
  int level_;
  ChunkWriter& chunks_;
  NewLabels names_;
  NewLabels ids_;
  std::unique_ptr<OffsetModel> model_ = std::make_unique<OffsetModel>();
  boost::unordered_flat_map<Entry, std::uint16_t, EntryHash> indices_;
  std::vector<Entry> entries_;
  std::array<std::uint16_t, 4096> hints_{};
  std::vector<std::uint16_t> codes_;  ///< indices into entries_
  NumberPart sizes_;                  ///< and the offsets of fetches, which repeat along with them
  NumberPart offsets_;
  NumberPart instructions_;
  NumberPart references_;
  EventEncoder encoder_;
  std::string events_;
  std::size_t event_count_ = 0;
  std::size_t pieces_before_event_ = 0;  ///< the block's latest
  std::uint64_t total_ = 0;
};

/// The oldest version that will do is written, so that older programs can read the file.
std::string header_payload(const Header& header) {
  const TraceExtras& extras = header.extras;
  const bool is_plain = !extras.has_events && !extras.is_condensed && !extras.cpu_time;
  std::string payload;
  put_number(payload, is_plain ? kPlainVersion : kVersion);
  put_number(payload, static_cast<std::uint64_t>(header.unit));
  put_number(payload, header.carries_processes ? 1 : 0);
  put_text(payload, std::string_view(header.origin).substr(0, kLongestOrigin));
  if (is_plain) return payload;
  put_number(payload, extras.has_events ? 1 : 0);
  put_number(payload, extras.is_condensed ? 1 : 0);
  put_number(payload, extras.cpu_time.value_or(Duration{}).count());
  return payload;
}

}  // namespace

void write(RecordSource& records, const Header& header, const TraceMetadata& metadata, Effort effort,
           const ByteSink& sink) {
  ChunkWriter chunks(sink);
  chunks.write(ChunkKind::header, header_payload(header));
  BlockWriter blocks(header, metadata, effort, chunks);
  for (RecordBatch batch = records.next_batch(); !batch.is_end(); batch = records.next_batch()) blocks.add(batch);
  std::string payload;
  put_number(payload, blocks.finish());
  chunks.write(ChunkKind::end, payload);
}

void copy_with_cpu_time(File& file, std::optional<Duration> cpu_time, const ByteSink& sink) {
  TraceMetadata unused;
  Header header = BlockReader(file.stream(), unused).header();
  header.extras.cpu_time = cpu_time;
  ChunkReader from(file.stream());
  ChunkWriter to(sink);
  std::string buffer;
  for (ChunkReader::Chunk chunk{}; chunk.kind != ChunkKind::end;) {
    chunk = from.read(buffer);
    to.write(chunk.kind, chunk.kind == ChunkKind::header ? std::string_view(header_payload(header)) : chunk.payload);
  }
}

}  // namespace pagelab::pgt
