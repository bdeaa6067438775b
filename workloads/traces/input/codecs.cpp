#include "workloads/traces/input/codecs.h"

#include <bzlib.h>
#include <lzma.h>
#include <pagelab/error.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

namespace pagelab {
namespace {

constexpr int kLargestWindowBits = 31;  // what `zstd --long=31` asks for

void check_memory(bool suffices) {
  if (!suffices) throw std::bad_alloc();
}

/// zlib, liblzma and libbz2 name the fields of their streams alike.
template <class Stream, class Call>
auto step_stream(Stream& stream, std::span<char>& in, std::span<char>& out, Call call) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(in.data());
  stream.avail_in = static_cast<decltype(stream.avail_in)>(in.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  stream.avail_out = static_cast<decltype(stream.avail_out)>(out.size());
  const auto status = call();
  in = in.last(stream.avail_in);
  out = out.last(stream.avail_out);
  return status;
}

class GzipDecoder final : public Decoder {
 public:
  GzipDecoder() { check_memory(inflateInit2(&stream_, 16 + MAX_WBITS) == Z_OK); }
  ~GzipDecoder() override { inflateEnd(&stream_); }

  bool step(std::span<char>& in, std::span<char>& out) override {
    const int status = step_stream(stream_, in, out, [&] { return inflate(&stream_, Z_NO_FLUSH); });
    check_memory(status != Z_MEM_ERROR);
    if (status == Z_OK || status == Z_BUF_ERROR || status == Z_STREAM_END) return status == Z_STREAM_END;
    throw InputError(stream_.msg != nullptr ? stream_.msg : "bad data");
  }

 private:
  z_stream stream_{};
};

class XzDecoder final : public Decoder {
 public:
  XzDecoder() { check_memory(lzma_stream_decoder(&stream_, std::uint64_t{1} << kLargestWindowBits, 0) == LZMA_OK); }
  ~XzDecoder() override { lzma_end(&stream_); }

  bool step(std::span<char>& in, std::span<char>& out) override {
    const lzma_ret status = step_stream(stream_, in, out, [&] { return lzma_code(&stream_, LZMA_RUN); });
    check_memory(status != LZMA_MEM_ERROR);
    if (status == LZMA_OK || status == LZMA_BUF_ERROR || status == LZMA_STREAM_END) return status == LZMA_STREAM_END;
    throw InputError(status == LZMA_MEMLIMIT_ERROR ? "it asks for more than 2 GiB of memory" : "bad data or checksum");
  }

 private:
  lzma_stream stream_{};
};

class Bzip2Decoder final : public Decoder {
 public:
  Bzip2Decoder() { check_memory(BZ2_bzDecompressInit(&stream_, 0, 0) == BZ_OK); }
  ~Bzip2Decoder() override { BZ2_bzDecompressEnd(&stream_); }

  bool step(std::span<char>& in, std::span<char>& out) override {
    const int status = step_stream(stream_, in, out, [&] { return BZ2_bzDecompress(&stream_); });
    check_memory(status != BZ_MEM_ERROR);
    if (status == BZ_OK || status == BZ_STREAM_END) return status == BZ_STREAM_END;
    throw InputError("bad data or checksum");
  }

 private:
  bz_stream stream_{};
};

class ZstdDecoder final : public Decoder {
 public:
  ZstdDecoder() {
    check_memory(context_ != nullptr);
    ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax, kLargestWindowBits);
  }
  ~ZstdDecoder() override { ZSTD_freeDCtx(context_); }

  bool step(std::span<char>& in, std::span<char>& out) override {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context_, &to, &from);
    check_memory(ZSTD_getErrorCode(status) != ZSTD_error_memory_allocation);
    if (ZSTD_isError(status) != 0) throw InputError(ZSTD_getErrorName(status));
    in = in.subspan(from.pos);
    out = out.subspan(to.pos);
    return status == 0;
  }

 private:
  ZSTD_DCtx* context_ = ZSTD_createDCtx();
};

template <class Kind>
std::unique_ptr<Decoder> make_decoder() {
  return std::make_unique<Kind>();
}

bool starts_zstd(std::string_view head) {
  const bool is_skippable_frame = head.size() >= 4 && (head[0] & 0xf0) == 0x50 && head.substr(1, 3) == "\x2a\x4d\x18";
  return is_skippable_frame || head.starts_with("\x28\xb5\x2f\xfd");
}

bool starts_bzip2(std::string_view head) {
  return head.starts_with("BZh") && head.size() >= 4 && head[3] >= '1' && head[3] <= '9';
}

constexpr Codec kCodecs[] = {
    {"gzip", [](std::string_view head) { return head.starts_with("\x1f\x8b\x08"); }, make_decoder<GzipDecoder>},
    {"xz", [](std::string_view head) { return head.starts_with("\3757zXZ"); }, make_decoder<XzDecoder>},
    {"zstd", starts_zstd, make_decoder<ZstdDecoder>},
    {"bzip2", starts_bzip2, make_decoder<Bzip2Decoder>},
};

}  // namespace

const Codec* codec_of(std::string_view head) {
  for (const Codec& codec : kCodecs) {
    if (codec.starts(head)) return &codec;
  }
  return nullptr;
}

}  // namespace pagelab
