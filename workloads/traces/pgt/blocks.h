#pragma once

#include <vector>

#include "workloads/traces/metadata.h"
#include "workloads/traces/pgt/chunks.h"
#include "workloads/traces/pgt/events.h"

namespace pagelab::pgt {

struct PlacedEvent {
  std::size_t pieces_before;  ///< in its block
  Event event;
};

/// A block with its parts unpacked and checked: every code has its entry.
struct Block {
  std::vector<Entry> entries;
  std::string low_codes;
  std::string high_codes;  ///< empty if there are at most 256 entries
  std::string sizes;
  std::string offsets;
  std::vector<Weight> weights;  ///< one for each piece, or none
  std::vector<PlacedEvent> events;

  std::size_t size() const { return low_codes.size(); }
  std::size_t code(std::size_t piece) const {
    const std::size_t high = high_codes.empty() ? 0 : static_cast<unsigned char>(high_codes[piece]);
    return high << 8 | static_cast<unsigned char>(low_codes[piece]);
  }
};

class BlockReader {
 public:
  /// Reads the header.
  BlockReader(std::unique_ptr<ByteSource> bytes, TraceMetadata& metadata);

  const Header& header() const { return header_; }

  /// How much of a block to unpack. Each has those before it, and the rest stays packed at no cost.
  enum class Depth { events, pages, offsets };

  /// False at the end.
  bool read(Block& block, Depth depth);

 private:
  void read_dictionary(Cursor part, std::vector<Entry>& entries);
  void read_events(Cursor part, Block& block);
  void check_entry(const Entry& entry) const;

  ChunkReader chunks_;
  TraceMetadata& metadata_;
  Header header_;
  EventDecoder decoder_;
  std::uint64_t events_ = 0;
  std::uint64_t names_ = 0;
  std::uint64_t ids_ = 0;
  std::uint64_t pieces_ = 0;
  bool has_ended_ = false;
};

}  // namespace pagelab::pgt
