// The outer layer of a .pgt file: chunks with checksums, and the compressed parts inside them.
#pragma once

#include <functional>

#include "workloads/traces/input/byte_source.h"
#include "workloads/traces/pgt/layout.h"

namespace pagelab::pgt {

using ByteSink = std::function<void(std::string_view)>;

class ChunkWriter {
 public:
  /// Writes the signature.
  explicit ChunkWriter(ByteSink sink);

  void write(ChunkKind kind, std::string_view payload);

 private:
  ByteSink sink_;
  std::uint32_t checksum_ = 0;
};

/// Each checksum covers all the chunks so far, so that one that is lost or moved shows too.
class ChunkReader {
 public:
  struct Chunk {
    ChunkKind kind;
    std::string_view payload;
  };

  /// Reads the signature.
  explicit ChunkReader(std::unique_ptr<ByteSource> bytes);

  /// The next chunk, whose payload is in `buffer`.
  Chunk read(std::string& buffer);

  void expect_end();

 private:
  void take(std::span<char> into);

  std::unique_ptr<ByteSource> bytes_;
  std::uint32_t checksum_ = 0;
};

/// Appends `bytes` as a part: one zstd frame, with its length in front.
void put_part(std::string& out, std::string_view bytes, int level);

/// Unpacks the frame of a part, which may hold `most` bytes.
void unpack_part(std::string_view frame, std::size_t most, std::string& into);

}  // namespace pagelab::pgt
