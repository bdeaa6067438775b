#include "workloads/traces/pgt/blocks.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/errors.h"
#include "base/limits.h"

namespace pagelab::pgt {
namespace {

/// Labels are distinct, so each gets the next index. One that an earlier reading has met is compared by its text,
/// because that reading may have filed it under another key, such as `a` for `A`.
void read_labels(Cursor& part, Labels& labels, std::uint64_t& known) {
  for (std::uint64_t count = part.number(kMostPieces); count > 0; --count, ++known) {
    const std::string_view text = part.text();
    if (known < labels.size() ? labels[known] != text : labels.index_of(text) != known) damaged("a name is repeated");
  }
}

void check_codes(const Block& block) {
  if (block.entries.size() > kShortCodes && block.high_codes.size() != block.size()) damaged("codes are missing");
  if (block.size() == 0) return;
  // Narrow types let the compiler use vector instructions.
  std::uint8_t largest_low = 0;
  std::uint16_t largest = 0;
  if (block.high_codes.empty()) {
    for (const char code : block.low_codes) largest_low = std::max(largest_low, static_cast<std::uint8_t>(code));
  } else {
    for (std::size_t i = 0; i < block.size(); ++i)
      largest = std::max(largest, static_cast<std::uint16_t>(block.code(i)));
  }
  if (std::max<std::size_t>(largest, largest_low) >= block.entries.size()) damaged("a code has no entry");
}

/// Each of a weight's two numbers has a part of its own, where it compresses better.
void read_weights(std::string_view instructions, std::string_view references, Block& block) {
  thread_local std::string unpacked;
  block.weights.resize(block.size());
  unpack_part(instructions, 5 * kMostPieces, unpacked);
  Cursor numbers(unpacked);
  for (Weight& weight : block.weights) weight.instructions = static_cast<std::uint32_t>(numbers.number(UINT32_MAX));
  numbers.expect_end();
  unpack_part(references, 5 * kMostPieces, unpacked);
  numbers = Cursor(unpacked);
  for (Weight& weight : block.weights) {
    const std::uint64_t count = weight.instructions + unzigzag(numbers.number());
    if (count == 0 || count > UINT32_MAX) damaged("a weight is out of range");
    weight.references = static_cast<std::uint32_t>(count);
  }
  numbers.expect_end();
}

TraceExtras read_extras(Cursor& fields) {
  TraceExtras extras;
  extras.has_events = fields.number(1) == 1;
  extras.is_condensed = fields.number(1) == 1;
  if (const std::uint64_t time = fields.number(limits::kTime.count()); time > 0) extras.cpu_time = Duration(time);
  return extras;
}

}  // namespace

BlockReader::BlockReader(std::unique_ptr<ByteSource> bytes, TraceMetadata& metadata)
    : chunks_(std::move(bytes)), metadata_(metadata) {
  std::string buffer;
  const ChunkReader::Chunk chunk = chunks_.read(buffer);
  if (chunk.kind != ChunkKind::header) damaged("the header is missing");
  Cursor fields(chunk.payload);
  const std::uint64_t version = fields.number();
  if (version < kPlainVersion || version > kVersion) {
    throw InputError(
        fmt::format("this is version {} of the .pgt format, and this pagelab reads up to version {}; use a newer one",
                    version, kVersion));
  }
  header_.unit = static_cast<Unit>(fields.number(static_cast<std::uint64_t>(Unit::names)));
  header_.carries_processes = fields.number(1) == 1;
  header_.origin = fields.text().substr(0, kLongestOrigin);
  if (version > kPlainVersion) header_.extras = read_extras(fields);
  fields.expect_end();
  const bool needs_addresses = header_.extras.has_events || header_.extras.is_condensed;
  if ((needs_addresses && header_.unit != Unit::addresses) ||
      (header_.extras.has_events && !header_.carries_processes)) {
    damaged("the header contradicts itself");
  }
}

bool BlockReader::read(Block& block, Depth depth) {
  if (has_ended_) return false;
  thread_local std::string packed;  // shared, so that each reading stays small
  thread_local std::string dictionary;
  const ChunkReader::Chunk chunk = chunks_.read(packed);
  Cursor parts(chunk.payload);
  if (chunk.kind != ChunkKind::block) {
    if (chunk.kind != ChunkKind::end || parts.number() != pieces_ || pieces_ + events_ == 0)
      damaged("its end is wrong");
    parts.expect_end();
    chunks_.expect_end();
    has_ended_ = true;
    return false;
  }
  unpack_part(parts.text(), kLargestChunk, dictionary);
  read_dictionary(Cursor(dictionary), block.entries);
  unpack_part(parts.text(), kMostPieces, block.low_codes);
  block.high_codes.clear();
  if (block.entries.size() > kShortCodes) unpack_part(parts.text(), kMostPieces, block.high_codes);
  check_codes(block);
  if (header_.extras.is_condensed) {
    const std::string_view instructions = parts.text();
    const std::string_view references = parts.text();
    if (depth >= Depth::pages) read_weights(instructions, references, block);
  }
  if (header_.has_offsets()) {
    for (std::string* part : {&block.sizes, &block.offsets}) {
      const std::string_view frame = parts.text();
      if (depth == Depth::offsets) unpack_part(frame, 4 * kMostPieces, *part);
    }
  }
  if (header_.extras.has_events) {
    unpack_part(parts.text(), kLargestChunk, dictionary);
    read_events(Cursor(dictionary), block);
  }
  parts.expect_end();
  if (block.size() == 0 && block.events.empty()) damaged("codes are missing");
  pieces_ += block.size();
  events_ += block.events.size();
  return true;
}

void BlockReader::read_events(Cursor part, Block& block) {
  block.events.clear();
  for (std::size_t pieces = 0; !part.at_end();) {
    if (block.events.size() == kMostEvents) damaged("a block has too many events");
    pieces += part.number(block.size() - pieces);
    Event event = decoder_.take(part);
    if (number(event.space) >= ids_ || number(event.child) >= ids_) damaged("an event's process is unknown");
    if (pieces < block.size() && block.entries[block.code(pieces)].continues()) damaged("an event cuts an access");
    if (metadata_.events && !event.file_size && event.kind != Event::Kind::exec) {
      const auto known = metadata_.events->file_sizes.find(event.file);
      if (known != metadata_.events->file_sizes.end()) event.file_size = known->second;
    }
    block.events.push_back({pieces, std::move(event)});
  }
}

void BlockReader::read_dictionary(Cursor part, std::vector<Entry>& entries) {
  read_labels(part, metadata_.page_names, names_);
  read_labels(part, metadata_.process_ids, ids_);
  const std::uint64_t most_ids = header_.extras.has_events ? EventFacts::kMostProcesses : limits::kProcesses;
  if (ids_ > (header_.carries_processes ? most_ids : 0)) damaged("there are too many processes");
  entries.resize(part.number(kMostPieces));
  std::uint64_t page = 0;
  for (Entry& entry : entries) entry.page = page += unzigzag(part.number());
  for (Entry& entry : entries) {
    entry.tag = static_cast<std::uint32_t>(part.number(UINT32_MAX));
    check_entry(entry);
  }
  part.expect_end();
}

void BlockReader::check_entry(const Entry& entry) const {
  const bool has_page = header_.unit == Unit::addresses
                            ? entry.page <= UINT64_MAX >> kOffsetBits
                            : !entry.continues() && (header_.unit == Unit::pages || entry.page < names_);
  const bool has_space = header_.carries_processes ? entry.space() < ids_ : entry.space() == 0;
  const bool has_flags = entry.continues() || entry.starts_instruction();
  if (!has_page || !has_space || (header_.extras.is_condensed && has_flags) || entry.access() > Access::fetch)
    damaged("an entry is out of range");
}

}  // namespace pagelab::pgt
