// What the reader and the writer of .pgt files agree on. docs/pgt.md has the specification.
#pragma once

#include <string>
#include <string_view>

#include "workloads/traces/record.h"

namespace pagelab::pgt {

constexpr std::string_view kSignature{"\x89PGT\r\n\x1a\0", 8};
constexpr std::uint64_t kPlainVersion = 1;  ///< still written where a trace has no TraceExtras
constexpr std::uint64_t kVersion = 2;

/// Addresses are stored as a page of 4 KiB and an offset. An access is cut into one piece for each such page.
constexpr unsigned kOffsetBits = 12;
constexpr std::uint32_t kPageBytes = 1U << kOffsetBits;

constexpr std::size_t kMostPieces = 1 << 16;  ///< in a block
constexpr std::size_t kMostEvents = 1 << 12;  ///< in a block
constexpr std::size_t kShortCodes = 256;      ///< a block with more entries than this needs a second byte for each code
constexpr std::size_t kLargestChunk = 1 << 23;  ///< in bytes, packed or unpacked
constexpr std::size_t kLongestOrigin = 1024;

enum class ChunkKind : char { header = 'H', block = 'B', end = 'E' };

struct Header {
  Unit unit = Unit::addresses;
  bool carries_processes = false;
  std::string origin;  ///< how the trace was made, in words
  TraceExtras extras;

  bool has_offsets() const { return unit == Unit::addresses && !extras.is_condensed; }
};

/// All that a block's dictionary says about a piece: everything but its offset and size.
struct Entry {
  static constexpr unsigned kStarts = 4;     ///< the piece starts an instruction
  static constexpr unsigned kContinues = 8;  ///< it is a later part of the access before it
  static constexpr unsigned kSpaceShift = 4;

  std::uint64_t page = 0;
  std::uint32_t tag = 0;  ///< the access in two bits, the two flags, and then the space

  Access access() const { return static_cast<Access>(tag & 3); }
  bool starts_instruction() const { return (tag & kStarts) != 0; }
  bool continues() const { return (tag & kContinues) != 0; }
  std::uint32_t space() const { return tag >> kSpaceShift; }

  friend constexpr bool operator==(const Entry&, const Entry&) = default;
};

/// Signed differences as small unsigned numbers: 0, -1, 1, -2 become 0, 1, 2, 3.
constexpr std::uint64_t zigzag(std::uint64_t difference) { return difference << 1 ^ (0 - (difference >> 63)); }
constexpr std::uint64_t unzigzag(std::uint64_t code) { return code >> 1 ^ (0 - (code & 1)); }

/// Seven bits in each byte, lowest first; the top bit says that more follow.
inline void put_number(std::string& out, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) out += static_cast<char>(value | 0x80);
  out += static_cast<char>(value);
}

inline void put_text(std::string& out, std::string_view text) {
  put_number(out, text.size());
  out += text;
}

/// Throws the InputError for a file that breaks the specification.
[[noreturn]] void damaged(std::string_view fault);

/// Takes back what put_number() and put_text() wrote.
class Cursor {
 public:
  explicit Cursor(std::string_view bytes = {}) : rest_(bytes) {}

  std::uint64_t number(std::uint64_t most = UINT64_MAX) {
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const auto byte = static_cast<unsigned char>(rest_.front());
      rest_.remove_prefix(1);
      value |= std::uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80 && value <= most) return value;
      if (byte < 0x80) break;
    }
    damaged("a number is out of range");
  }

  std::string_view text() {
    const std::uint64_t size = number();
    if (size > rest_.size()) damaged("a length is out of range");
    const std::string_view result = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return result;
  }

  /// The next byte, of which there must be one.
  unsigned peek() const { return static_cast<unsigned char>(rest_.front()); }

  bool at_end() const { return rest_.empty(); }

  void expect_end() const {
    if (!at_end()) damaged("a part is too long");
  }

 private:
  std::string_view rest_;
};

}  // namespace pagelab::pgt
