// The four compression libraries behind one interface. Each verifies its own checksums.
#pragma once

#include <memory>
#include <span>
#include <string_view>

namespace pagelab {

/// Decodes one member of a compressed file, which may be several members end to end.
class Decoder {
 public:
  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  virtual ~Decoder() = default;

  /// Advances `in` and `out` past what it used and made. True at the member's end. Throws InputError with the cause.
  virtual bool step(std::span<char>& in, std::span<char>& out) = 0;
};

struct Codec {
  std::string_view name;
  bool (*starts)(std::string_view head);
  std::unique_ptr<Decoder> (*make)();
};

/// The codec of a file that begins with `head`, 10 bytes or more; null if it is not compressed.
const Codec* codec_of(std::string_view head);

}  // namespace pagelab
