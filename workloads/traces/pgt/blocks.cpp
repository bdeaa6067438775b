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
  if (block.size() == 0 || (block.entries.size() > 256 && block.high_codes.size() != block.size())) {
    damaged("codes are missing");
  }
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

}  // namespace

BlockReader::BlockReader(std::unique_ptr<ByteSource> bytes, TraceMetadata& metadata)
    : chunks_(std::move(bytes)), metadata_(metadata) {
  std::string buffer;
  const ChunkReader::Chunk chunk = chunks_.read(buffer);
  if (chunk.kind != ChunkKind::header) damaged("the header is missing");
  Cursor fields(chunk.payload);
  if (const std::uint64_t version = fields.number(); version != kVersion) {
    throw InputError(
        fmt::format("this is version {} of the .pgt format, and this pagelab reads version {}; use a newer one",
                    version, kVersion));
  }
  header_.unit = static_cast<Unit>(fields.number(static_cast<std::uint64_t>(Unit::names)));
  header_.carries_processes = fields.number(1) == 1;
  header_.origin = fields.text().substr(0, kLongestOrigin);
  fields.expect_end();
}

bool BlockReader::read(Block& block, bool with_offsets) {
  if (has_ended_) return false;
  thread_local std::string packed;  // shared, so that each reading stays small
  thread_local std::string dictionary;
  const ChunkReader::Chunk chunk = chunks_.read(packed);
  Cursor parts(chunk.payload);
  if (chunk.kind != ChunkKind::block) {
    if (chunk.kind != ChunkKind::end || parts.number() != pieces_ || pieces_ == 0) damaged("its end is wrong");
    parts.expect_end();
    chunks_.expect_end();
    has_ended_ = true;
    return false;
  }
  unpack_part(parts.text(), kLargestChunk, dictionary);
  read_dictionary(Cursor(dictionary), block.entries);
  unpack_part(parts.text(), kMostPieces, block.low_codes);
  block.high_codes.clear();
  if (block.entries.size() > 256) unpack_part(parts.text(), kMostPieces, block.high_codes);
  check_codes(block);
  if (header_.unit == Unit::addresses) {
    for (std::string* part : {&block.sizes, &block.offsets}) {
      const std::string_view frame = parts.text();
      if (with_offsets) unpack_part(frame, 4 * kMostPieces, *part);
    }
  }
  parts.expect_end();
  pieces_ += block.size();
  return true;
}

void BlockReader::read_dictionary(Cursor part, std::vector<Entry>& entries) {
  read_labels(part, metadata_.page_names, names_);
  read_labels(part, metadata_.process_ids, ids_);
  if (ids_ > (header_.carries_processes ? limits::kProcesses : 0)) damaged("there are too many processes");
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
  if (!has_page || !has_space || entry.access() > Access::fetch) damaged("an entry is out of range");
}

}  // namespace pagelab::pgt
