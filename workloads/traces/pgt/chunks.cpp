#include "workloads/traces/pgt/chunks.h"

#include <fmt/format.h>
#include <zlib.h>
#include <zstd.h>
#include <array>

#include "base/errors.h"

namespace pagelab::pgt {
namespace {

std::uint32_t continue_checksum(std::uint32_t checksum, std::string_view bytes) {
  return static_cast<std::uint32_t>(crc32_z(checksum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

void put_word(std::string& out, std::uint32_t value) {
  for (unsigned shift = 0; shift < 32; shift += 8) out += static_cast<char>(value >> shift);
}

}  // namespace

void damaged(std::string_view fault) {
  throw InputError(fmt::format("the .pgt data is damaged ({}); copy the file again, or make it anew", fault));
}

ChunkWriter::ChunkWriter(ByteSink sink) : sink_(std::move(sink)) { sink_(kSignature); }

void ChunkWriter::write(ChunkKind kind, std::string_view payload) {
  ensure(payload.size() <= kLargestChunk, "a .pgt chunk is within its limit");
  std::string chunk(1, static_cast<char>(kind));
  put_word(chunk, static_cast<std::uint32_t>(payload.size()));
  chunk += payload;
  checksum_ = continue_checksum(checksum_, chunk);
  put_word(chunk, checksum_);
  sink_(chunk);
}

ChunkReader::ChunkReader(std::unique_ptr<ByteSource> bytes) : bytes_(std::move(bytes)) {
  std::string signature(kSignature.size(), '\0');
  take(signature);
  if (signature != kSignature) damaged("its signature is wrong");
}

ChunkReader::Chunk ChunkReader::read(std::string& buffer) {
  std::array<char, 5> head{};
  take(head);
  const auto size = little_endian<std::uint32_t>(&head[1]);
  if (size > kLargestChunk) damaged("a chunk is too large");
  buffer.resize(size + sizeof checksum_);
  take(buffer);
  const std::string_view payload(buffer.data(), size);
  checksum_ = continue_checksum(continue_checksum(checksum_, {head.data(), head.size()}), payload);
  if (checksum_ != little_endian<std::uint32_t>(&buffer[size])) damaged("a checksum is wrong");
  return {static_cast<ChunkKind>(head[0]), payload};
}

void ChunkReader::expect_end() {
  if (std::array<char, 1> extra{}; bytes_->read(extra) != 0) damaged("there are bytes after its end");
}

void ChunkReader::take(std::span<char> into) {
  if (bytes_->fill(into) < into.size())
    throw InputError("the .pgt data is cut short; copy the file again, or make it anew");
}

void put_part(std::string& out, std::string_view bytes, int level) {
  thread_local const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  if (!context) throw std::bad_alloc();
  std::string frame(ZSTD_compressBound(bytes.size()), '\0');
  const std::size_t size =
      ZSTD_compressCCtx(context.get(), frame.data(), frame.size(), bytes.data(), bytes.size(), level);
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  put_text(out, std::string_view(frame).substr(0, size));
}

void unpack_part(std::string_view frame, std::size_t most, std::string& into) {
  // One context serves all readings, of which there may be thousands.
  thread_local const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  const unsigned long long size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  if (size > most) damaged("a part is too large");
  into.resize(size);
  if (ZSTD_decompressDCtx(context.get(), into.data(), into.size(), frame.data(), frame.size()) != size) {
    damaged("a part does not unpack");
  }
}

}  // namespace pagelab::pgt
